// Exposes plain C++ functions to JavaScript. Each parameter is converted and checked by its type, so a
// function's body never sees a wrong one.
//
// The conversions use Node-API's C calls: they fail softly in a worker that is being terminated, where
// building a Napi::Error can abort the process.
#pragma once

#include <napi.h>

#include <cstdint>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

namespace edgewise {

class Environment;

// The elements of a typed array. Valid for the length of one call, and never kept.
template <typename T>
struct Span {
  T* data = nullptr;
  size_t size = 0;
};
using Bytes = Span<uint8_t>;
using Ints = Span<int32_t>;

// Three arguments in JavaScript: a Uint8Array, an offset and a length.
struct Slice : Bytes {};

// An array of Uint8Arrays. Reading an array can run a getter, which could detach an argument that was
// converted before it, so this must be a function's only array and come before its other typed arrays.
using Chunks = std::vector<Bytes>;

struct Callback {
  napi_value function = nullptr;
};

class Arguments {
 public:
  explicit Arguments(const Napi::CallbackInfo& info) : info_(info), env_(info.Env()) {}

  template <typename T>
  bool Read(T& out) {
    return Convert(out) || Refuse();
  }

 private:
  // Apart from Read, so that Read is small enough to be inlined.
  bool Refuse() {
    const std::string message = "argument " + std::to_string(next_) + " is of the wrong type or out of range";
    napi_throw_type_error(env_, "ERR_INVALID_ARG_TYPE", message.c_str());
    return false;
  }

  napi_value Next() { return info_[next_++]; }

  bool Convert(Environment*& out) {
    out = static_cast<Environment*>(info_.Data());
    return true;
  }

  bool Convert(int& out) {
    double number;
    if (napi_get_value_double(env_, Next(), &number) != napi_ok) return false;
    if (!(number >= INT32_MIN && number <= INT32_MAX)) return false;
    out = static_cast<int>(number);
    return out == number;
  }

  bool Convert(int64_t& out) { return napi_get_value_int64(env_, Next(), &out) == napi_ok; }

  bool Convert(bool& out) { return napi_get_value_bool(env_, Next(), &out) == napi_ok; }

  bool Convert(std::string& out) {
    napi_value value = Next();
    size_t size;
    if (napi_get_value_string_utf8(env_, value, nullptr, 0, &size) != napi_ok) return false;
    out.resize(size);
    return napi_get_value_string_utf8(env_, value, out.data(), size + 1, &size) == napi_ok;
  }

  bool Convert(Callback& out) {
    napi_valuetype type;
    out.function = Next();
    return napi_typeof(env_, out.function, &type) == napi_ok && type == napi_function;
  }

  bool Convert(Bytes& out) { return Elements(Next(), napi_uint8_array, out); }
  bool Convert(Ints& out) { return Elements(Next(), napi_int32_array, out); }

  bool Convert(Slice& out) {
    Bytes whole;
    double offset, length;
    if (!Convert(whole) || napi_get_value_double(env_, Next(), &offset) != napi_ok ||
        napi_get_value_double(env_, Next(), &length) != napi_ok ||
        !(offset >= 0 && length >= 0 && offset + length <= static_cast<double>(whole.size))) {
      return false;
    }
    out.data = whole.data + static_cast<size_t>(offset);
    out.size = static_cast<size_t>(length);
    return true;
  }

  bool Convert(Chunks& out) {
    constexpr uint32_t kMaxChunks = 1024;  // IOV_MAX
    napi_value array = Next();
    uint32_t count;
    if (napi_get_array_length(env_, array, &count) != napi_ok || count > kMaxChunks) return false;
    std::vector<napi_value> values(count);
    for (uint32_t i = 0; i < count; i++) {
      if (napi_get_element(env_, array, i, &values[i]) != napi_ok) return false;
    }
    out.resize(count);
    for (uint32_t i = 0; i < count; i++) {
      if (!Elements(values[i], napi_uint8_array, out[i])) return false;
    }
    return true;
  }

  template <typename T>
  bool Elements(napi_value value, napi_typedarray_type expected, Span<T>& out) {
    // Node-API leaves it unset for a kind of array that it does not know.
    napi_typedarray_type type = napi_float64_array;
    void* data;
    if (napi_get_typedarray_info(env_, value, &type, &out.size, &data, nullptr, nullptr) != napi_ok)
      return false;
    out.data = static_cast<T*>(data);
    return type == expected;
  }

  const Napi::CallbackInfo& info_;
  napi_env env_;
  size_t next_ = 0;
};

inline napi_value ToJs(napi_env env, int value) {
  napi_value result = nullptr;
  napi_create_int32(env, value, &result);
  return result;
}

inline napi_value ToJs(napi_env env, const std::string& value) {
  napi_value result = nullptr;
  napi_create_string_utf8(env, value.data(), value.size(), &result);
  return result;
}

template <typename Result, typename... Parameters>
napi_value Invoke(Result (*function)(Parameters...), const Napi::CallbackInfo& info) {
  Arguments arguments(info);
  std::tuple<std::decay_t<Parameters>...> values;
  if (!std::apply([&](auto&... value) { return (arguments.Read(value) && ...); }, values)) return nullptr;
  return ToJs(info.Env(), std::apply(function, values));
}

class Exports {
 public:
  Exports(napi_env env, napi_value object, Environment* environment)
      : env_(env), object_(object), environment_(environment) {}

  // A parameter of type Environment* takes no argument: it is the calling thread's.
  template <auto Function>
  void Add(const char* name) {
    napi_callback call = [](napi_env env, napi_callback_info info) {
      return Invoke(Function, Napi::CallbackInfo(env, info));
    };
    napi_value value;
    if (napi_create_function(env_, name, NAPI_AUTO_LENGTH, call, environment_, &value) != napi_ok) return;
    napi_set_named_property(env_, object_, name, value);
  }

 private:
  napi_env env_;
  napi_value object_;
  Environment* environment_;
};

}  // namespace edgewise
