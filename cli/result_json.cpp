#include "result_json.hpp"

#include <nlohmann/json.hpp>

namespace innerpath::cli {
namespace {

using Json = nlohmann::json;

/// Writes each field as it comes, so that only one long array is held at a time.
class ObjectWriter {
 public:
  explicit ObjectWriter(std::ostream& stream) : stream_(stream) {}

  void field(std::string_view key, const Json& value) {
    constexpr int kOneLine = -1;
    stream_ << std::exchange(separator_, ",\n") << "  \"" << key
            << "\": " << value.dump(kOneLine, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace);
  }
  void optional_field(std::string_view key, const std::optional<double>& value) {
    if (value) field(key, *value);
  }
  void close() { stream_ << "\n}\n"; }

 private:
  std::ostream& stream_;
  const char* separator_ = "{\n";
};

Json names(const Problem& problem, std::size_t count, std::string (Problem::*name)(Index) const) {
  Json all = Json::array();
  for (Index k = 0; k < static_cast<Index>(count); ++k) all.push_back((problem.*name)(k));
  return all;
}

Json cone_duals(const Problem& problem, const Solver& solver) {
  Json all = Json::array();
  for (Index cone = 0; cone < problem.cone_count(); ++cone) all.push_back(solver.cone_duals(cone));
  return all;
}

template <class Limits>
Json by_side(const Limits& limits) {
  return {{"lower", limits.lower},
          {"upper", limits.upper},
          {"row_lower", limits.row_lower},
          {"row_upper", limits.row_upper}};
}

Json json_of(const Conflict& conflict) {
  Json object = by_side(conflict);
  object["cones"] = conflict.cones;
  object["irreducible"] = conflict.irreducible;
  return object;
}

Json json_of(const Relaxation& relaxation) {
  Json object = by_side(relaxation.changes);
  object["status"] = name_of(relaxation.result.status);
  object["objective"] = relaxation.result.objective;
  object["x"] = relaxation.result.x;
  return object;
}

}  // namespace

void write_result(std::ostream& stream, const Problem& problem, const Solver& solver,
                  const Findings& findings) {
  const Result& result = findings.result;
  ObjectWriter object(stream);
  object.field("status", name_of(result.status));
  object.field("message", result.message);
  object.field("objective", result.objective);
  object.field("primal_error", result.primal_error);
  object.field("dual_error", result.dual_error);
  object.field("gap", result.gap);
  object.optional_field("lower_bound", result.lower_bound);
  object.optional_field("potential", result.potential);
  object.optional_field("proximity", result.proximity);

  object.field("iterations", result.iterations);
  object.field("phase_one_iterations", result.phase_one_iterations);
  object.field("fallback_iterations", solver.fallback_iterations());
  object.field("newton_steps", result.newton_steps);
  object.field("bound_updates", result.bound_updates);
  object.field("symbolic_analyses", result.symbolic_analyses);
  object.field("factorisations", result.factorisations);
  object.field("seconds", result.seconds);

  object.field("version", version());
  object.field("method", name_of(solver.options().method));
  object.field("steps", name_of(solver.options().steps));
  object.field("name", problem.name());
  object.field("sense", problem.sense() == Sense::maximise ? "maximise" : "minimise");
  object.field("warnings", problem.warnings());

  object.field("variable_names", names(problem, result.x.size(), &Problem::variable_name));
  object.field("x", result.x);
  object.field("bound_duals", result.bound_duals);
  if (result.status == Status::unbounded) object.field("ray", result.ray);
  object.field("row_names", names(problem, result.row_duals.size(), &Problem::row_name));
  object.field("row_activity", result.row_activity);
  object.field("row_duals", result.row_duals);
  if (problem.cone_count() > 0) object.field("cone_duals", cone_duals(problem, solver));
  if (findings.conflict) object.field("conflict", json_of(*findings.conflict));
  if (findings.relaxation) object.field("relaxation", json_of(*findings.relaxation));
  object.close();
}

}  // namespace innerpath::cli
