{
  "targets": [
    {
      "target_name": "edgewise_zmq",
      "conditions": [
        # Windows runs on the zeromq driver, which needs no addon.
        ["OS=='win'", {"type": "none"}, {
          "sources": [
            "native/addon.cc",
            "native/blocks.cc",
            "native/context.cc",
            "native/draft-lock.cc",
            "native/environment.cc",
            "native/inproc.cc",
            "native/libzmq.cc",
            "native/loans.cc",
            "native/peers.cc",
            "native/socket.cc",
            "native/transfer.cc",
            "native/zap-guard.cc",
          ],
        }],
        ["OS=='linux'", {
          # Node unloads an addon with the worker that loaded it, while contexts outlive that worker.
          "ldflags": ["-Wl,-z,nodelete"],
          "libraries": ["-ldl"],
        }],
      ],
      # Relative, since gyp does not quote an absolute path that has a space in it.
      "include_dirs": [
        "<!(node -p \"require('node-addon-api').include_dir\")",
        "<!(node -p \"path.relative('.', path.join(require.resolve('@edgewise/core/package.json'), '../native'))\")",
      ],
      "defines": ["NAPI_VERSION=8", "NAPI_DISABLE_CPP_EXCEPTIONS", "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"],
      "cflags_cc": ["-Wall", "-Wextra", "-fvisibility=hidden"],
      "xcode_settings": {
        "CLANG_CXX_LANGUAGE_STANDARD": "c++17",
        "GCC_SYMBOLS_PRIVATE_EXTERN": "YES",
        "MACOSX_DEPLOYMENT_TARGET": "11.0",
      },
    },
  ],
}
