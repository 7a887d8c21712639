#include "environment.h"

namespace edgewise {
namespace {

int SetPortable(Environment* environment, bool portable) {
  environment->portable = portable;
  return 0;
}

int Own(Environment* environment, int fd) { return environment->Own(fd); }

int Disown(Environment* environment, int fd) {
  environment->Disown(fd);
  return 0;
}

int Close(Environment* environment, int fd) {
  return environment->Disown(fd) ? CloseDescriptor(fd) : UV_EBADF;
}

int Drop(Environment* environment, int id) {
  environment->Drop(id);
  return 0;
}

}  // namespace
}  // namespace edgewise

static Napi::Object Init(Napi::Env env, Napi::Object object) {
  using namespace edgewise;
  Exports exports(env, object, Environment::Create(env));
  exports.Add<SetPortable>("setPortable");
  exports.Add<Own>("own");
  exports.Add<Disown>("disown");
  exports.Add<Close>("close");
  exports.Add<Drop>("drop");
  ExportAddresses(exports);
  ExportChannels(exports);
  ExportDescriptors(exports);
  ExportHandovers(exports);
  ExportMessages(exports);
  ExportOptions(exports);
  ExportProbe(exports);
  ExportSockets(exports);
  ExportTallies(exports);
  ExportWakers(exports);
  ExportWatchers(exports);
#ifndef _WIN32
  ExportIdentity(exports);
  ExportIoctl(exports);
  ExportLinger(exports);
  ExportShared(exports);
  ExportTerminals(exports);
  ExportThreadEnd(exports);
#endif
#ifdef __linux__
  ExportEpoll(exports);
  ExportSplice(exports);
#endif
  return object;
}

NODE_API_MODULE(edgewise_core, Init)
