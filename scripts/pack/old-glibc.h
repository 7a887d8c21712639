// Included ahead of every file of a Linux prebuild, so that it asks no more of a system than Node 20 does:
// glibc 2.28 and the libstdc++ of GCC 8. A linker otherwise takes the newest version of each symbol.
#pragma once

#ifdef __aarch64__
#define EDGEWISE_OLDEST(name) __asm__(".symver " #name "," #name "@GLIBC_2.17")
#else
#define EDGEWISE_OLDEST(name) __asm__(".symver " #name "," #name "@GLIBC_2.2.5")
#endif

// These got a new version when glibc 2.32 and 2.34 moved them to libc from libdl and libpthread, which Node
// links.
EDGEWISE_OLDEST(dladdr);
EDGEWISE_OLDEST(dlclose);
EDGEWISE_OLDEST(dlerror);
EDGEWISE_OLDEST(dlopen);
EDGEWISE_OLDEST(dlsym);
EDGEWISE_OLDEST(pthread_create);
EDGEWISE_OLDEST(pthread_detach);
EDGEWISE_OLDEST(pthread_join);
EDGEWISE_OLDEST(pthread_once);
EDGEWISE_OLDEST(pthread_sigmask);

// std::condition_variable::wait(). The version of GCC 12 differs only in letting a thread be cancelled.
__asm__(
    ".symver _ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE,"
    "_ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE@GLIBCXX_3.4.11");

// pthread_cond_clockwait came with glibc 2.30. Without this macro, libstdc++ uses pthread_cond_timedwait.
#include <bits/c++config.h>
#undef _GLIBCXX_USE_PTHREAD_COND_CLOCKWAIT
