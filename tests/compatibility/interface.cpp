// The C interface of a release is declared again after today's, so that a changed enumerator, typedef or
// signature does not compile. Each function must also be exported as an old binary asks for it.
#include <dlfcn.h>
#include <innerpath/innerpath.h>

#include <cstdio>
#include <iterator>

#include "old_declarations.inc"

int main() {
  constexpr const char* kNames[] = {
#include "old_names.inc"
  };
  static_assert(std::size(kNames) == FUNCTION_COUNT, "the release has this many functions");
  std::printf("library %s\n", innerpath_version());
#ifdef INNERPATH_DISTRIBUTED_H
  innerpath_group_destroy(nullptr);  // or the linker would drop the companion library
#endif
  int missing = 0;
  for (const char* name : kNames) {
#ifdef __GLIBC__
    if (dlvsym(RTLD_DEFAULT, name, "INNERPATH_1") != nullptr) continue;
#else
    if (dlsym(RTLD_DEFAULT, name) != nullptr) continue;
#endif
    std::printf("%s is not exported\n", name);
    ++missing;
  }
  return missing == 0 ? 0 : 1;
}
