#include "api/checks.hpp"
#include "api/handles.hpp"
#include "io/read.hpp"
#include "io/write.hpp"

using namespace innerpath::core;

innerpath_code innerpath_problem_read(innerpath_problem* problem, const char* path) {
  return edit(problem, [&](ProblemData& data) {
    require_pointer(path, "path");
    std::vector<std::string> warnings;
    Numbering numbering = Numbering::first();
    data = read_problem(path, &warnings);
    problem->numbering = std::move(numbering);
    problem->warnings = std::move(warnings);
  });
}

const char* innerpath_problem_warning(const innerpath_problem* problem, innerpath_index k) {
  if (problem == nullptr || k < 0 || k >= length(problem->warnings)) return nullptr;
  return problem->warnings[k].c_str();
}

innerpath_code innerpath_problem_write(const innerpath_problem* problem, const char* path) {
  return guarded(problem, [&](const innerpath_problem& handle) {
    require_pointer(path, "path");
    write_problem(handle.data, path);
  });
}
