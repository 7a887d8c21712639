{
  "targets": [
    {
      "target_name": "edgewise_core",
      "sources": [
        "native/addon.cc",
        "native/address.cc",
        "native/environment.cc",
        "native/loop-watcher.cc",
        "native/option.cc",
        "native/sockets.cc",
        "native/threads/channel.cc",
        "native/threads/handover.cc",
        "native/threads/tally.cc",
        "native/threads/waker.cc",
        "native/watcher.cc",
      ],
      "include_dirs": ["native", "<!(node -p \"require('node-addon-api').include_dir\")"],
      "defines": ["NAPI_VERSION=8", "NAPI_DISABLE_CPP_EXCEPTIONS", "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"],
      "cflags_cc": ["-Wall", "-Wextra", "-fvisibility=hidden"],
      "xcode_settings": {
        "CLANG_CXX_LANGUAGE_STANDARD": "c++17",
        "GCC_SYMBOLS_PRIVATE_EXTERN": "YES",
        "MACOSX_DEPLOYMENT_TARGET": "11.0",
      },
      "conditions": [
        ["OS!='win'", {
          "sources": [
            "native/posix/descriptor.cc",
            "native/posix/fenced-memory.cc",
            "native/posix/identity.cc",
            "native/posix/ioctl.cc",
            "native/posix/linger.cc",
            "native/posix/message.cc",
            "native/posix/probe.cc",
            "native/posix/select.cc",
            "native/posix/socket-info.cc",
            "native/posix/shared.cc",
            "native/posix/socket.cc",
            "native/posix/terminal.cc",
            "native/posix/thread-watcher.cc",
            "native/posix/waiting-thread.cc",
            "native/posix/thread-end.cc",
            "native/posix/wake-flag.cc",
          ],
        }],
        ["OS=='win'", {
          "sources": [
            "native/windows/descriptor.cc",
            "native/windows/message.cc",
            "native/windows/probe.cc",
            "native/windows/socket.cc",
            "native/windows/wake-flag.cc",
          ],
          "defines": ["NOMINMAX", "_WIN32_WINNT=0x0A00"],
          "libraries": ["ws2_32.lib"],
        }],
        ["OS=='linux'", {
          "sources": ["native/linux/epoll.cc", "native/linux/splice.cc"],
          # Node unloads an addon with the worker that loaded it, while other threads may still be inside.
          # Deno lacks some functions of libuv, so they must not be looked up before they are called.
          "ldflags": ["-Wl,-z,nodelete", "-Wl,-z,lazy"],
        }],
      ],
    },
  ],
}
