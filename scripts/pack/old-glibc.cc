// Linked into every Linux prebuild: private stand-ins for the symbols that today's headers use and that
// glibc 2.28 or the libstdc++ of GCC 8 lack. It avoids their headers, which declare them as public.
#include "old-glibc.h"

#pragma GCC visibility push(default)
extern "C" {
int __fxstat64(int layout, int fd, void* status);
int __lxstat64(int layout, const char* path, void* status);
const char* gnu_get_libc_version();
[[noreturn]] void abort();
}
#pragma GCC visibility pop

#pragma GCC visibility push(hidden)
extern "C" {

// libstdc++ skips atomic operations while this is set, and Node always has threads.
char __libc_single_threaded = 0;

// Before glibc 2.33 these were inline calls of functions that take the version of the structure.
#ifdef __aarch64__
constexpr int kStatLayout = 0;
#else
constexpr int kStatLayout = 1;
#endif
EDGEWISE_OLDEST(__fxstat64);
EDGEWISE_OLDEST(__lxstat64);
int fstat64(int fd, void* status) { return __fxstat64(kStatLayout, fd, status); }
int lstat64(const char* path, void* status) { return __lxstat64(kStatLayout, path, status); }

// std::__throw_bad_array_new_length(). The addons catch no exceptions, so that would abort as well.
void _ZSt28__throw_bad_array_new_lengthv() { abort(); }

// std::_Sp_make_shared_tag::_S_eq(), which serves only code that was compiled with headers older than GCC 9.
bool _ZNSt19_Sp_make_shared_tag5_S_eqERKSt9type_info(const void*) { return false; }

// node-gyp-build knows musl only on Alpine. Any other musl fails to resolve this, and so refuses the file.
const char* (*edgewise_needs_glibc)() = gnu_get_libc_version;
}
#pragma GCC visibility pop
