// AMPL's solver library. Its headers define hundreds of short macros, so this is the last one to include, and
// a file that does is compiled alone.
#pragma once

#include "nl_file.hpp"

#define NO_STDIO1
#include <nlp.h>
#undef exit
#undef strtod

namespace innerpath::cli {

inline AslHandle make_asl(int kind) {
  return {ASL_alloc(kind), [](ASL* asl) { ASL_free(&asl); }};
}

/// False if the library meets an error in call(), on which it would otherwise end the process. It leaves by
/// longjmp, so call() must own nothing.
template <class Call>
bool survives(ASL* asl, const Call& call) {
  Jmp_buf landing;
  err_jmp = &landing;
  if (setjmp(landing.jb) != 0) {  // NOLINT(cert-err52-cpp)
    err_jmp = nullptr;
    return false;
  }
  call();
  err_jmp = nullptr;
  return true;
}

}  // namespace innerpath::cli
