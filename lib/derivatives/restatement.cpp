#include "derivatives/restatement.hpp"

#include "linalg/error.hpp"

namespace innerpath::core {

namespace {

/// Nothing is presolved, and a fixed variable stays, since each still has a derivative. Activities are
/// compared with duals, so x gives the units their common size.
StageOptions options_for(const ProblemData& given, const ConeList& cones, const Point& solution,
                         int threads) {
  if (has_semidefinite_cone(given))
    throw Error(ErrorKind::not_applicable,
                "the solution of a problem with a semidefinite cone cannot be differentiated");
  if (length(solution.x) != given.variables() || length(solution.duals) != given.variables() + given.rows() ||
      solution.cone_duals.size() != cones.entries.size()) {
    throw Error(ErrorKind::invalid_argument, "the problem is not the one that was solved");
  }
  StageOptions options;
  options.presolving = Presolving::none;
  options.keeps_fixed_variables = true;
  options.point = solution.x;
  options.threads = usable_threads(threads);
  return options;
}

}  // namespace

Restatement::Restatement(const ProblemData& given, const Outcome& outcome, Workspace& workspace,
                         const Settings& settings)
    : given_(given),
      cones_(given),
      stages_(workspace.prepare(given, cones_, options_for(given, cones_, outcome.point, settings.threads),
                                settings)),
      shifts_(stages_.links()) {
  Point point = outcome.point;
  cones_.move_duals_to_cones(given, point);
  point = stages_.forward(std::move(point));
  solution_ = std::move(point.duals);
  copy(point.x, solution_);
}

std::optional<Index> Restatement::linearise(View x, View duals, View unit, Perturbation& solution) {
  Array<Link> tilts;
  const std::optional<Index> apex = link_recognised_rows(x, unit, tilts);
  restore(x, duals, solution);
  for (Link& link : tilts) link.coefficient *= solution.limits[link.source];
  tilts_ = std::move(tilts);
  return apex;
}

/// Such a row is +-s'Js, for its cone's members s and signature J, and has the gradient N = +-2 J s in them.
/// To first order, a unit shift of its limit is the shift N / |N|^2 of the cone. But that also turns the
/// gradient, which a tilt of -4 s / |N|^2 for each unit of the row's dual undoes.
std::optional<Index> Restatement::link_recognised_rows(View x, View unit, Array<Link>& tilts) {
  constexpr double kZero = 1e-9;
  Array<Link> row_of_entry;
  std::optional<Index> apex;
  for (const ConeList::Item& cone : cones_.written_as_rows()) {
    const Index row = given_.variables() + cone.row;
    const std::span<const ConeList::Entry> entries = cones_.entries_of(cone);
    const auto gradient = [&](Index i) {
      return ConeList::sign_of(given_, cone) * cones_.normal(cone, i, x);
    };
    const bool is_apex = std::all_of(entries.begin(), entries.end(), [&](const ConeList::Entry& entry) {
      return std::abs(x[entry.member] * unit[entry.member]) <= kZero;
    });
    if (is_apex) apex = cone.row;
    const double inverse =
        is_apex ? 0 : 1 / sum_over(0, cone.size, [&](Index i) { return gradient(i) * gradient(i); });
    for (Index i = 0; i < cone.size; ++i) {
      const auto [j, slope, offset] = entries[i];
      row_of_entry.push_back({0, row, inverse * gradient(i)});
      tilts.push_back({j, row, -4 * inverse * slope * slope * x[j]});
    }
  }
  const Index first = limits() + cones_.stated_entries;
  for (Link& link : shifts_) {
    if (link.source < first) continue;
    const Link& via = row_of_entry[link.source - first];
    link = {link.target, via.source, link.coefficient * via.coefficient};
  }
  return apex;
}

void Restatement::restate(const Perturbation& perturbation, MutableView tilt, MutableView shift) const {
  fill(tilt, 0);
  copy(perturbation.variables, tilt);
  for (const Link& link : tilts_) tilt[link.target] += link.coefficient * source_in(perturbation, link);
  fill(shift, 0);
  for (const Link& link : shifts_) shift[link.target] += link.coefficient * source_in(perturbation, link);
}

void Restatement::restore(View x, View duals, Perturbation& response) const {
  copy(x.first(given_.variables()), response.variables);
  fill(response.limits, 0);
  fill(response.cones, 0);
  for (const Link& link : tilts_) source_in(response, link) += link.coefficient * x[link.target];
  for (const Link& link : shifts_) source_in(response, link) += link.coefficient * duals[link.target];
}

Perturbation Restatement::largest_effects(View unit) const {
  Perturbation effects(given_);
  for (const Link& link : shifts_) {
    double& effect = source_in(effects, link);
    effect = std::max(effect, std::abs(link.coefficient * unit[link.target]));
  }
  return effects;
}

std::string Restatement::describe(Index k) const {
  Index first = k;
  Index size = 1;
  for (const ConeRows& cone : program().cones()) {
    if (program().variables() + cone.first > k) break;
    first = program().variables() + cone.first;
    size = cone.size;
  }
  const auto link = std::find_if(shifts_.begin(), shifts_.end(), [&](const Link& each) {
    return each.target >= first && each.target < first + size;
  });
  if (link == shifts_.end()) return "a power cone";  // a mean of means holds none of its entries
  const Index n = given_.variables();
  if (link->source < n) return "a bound of " + given_.describe_variable(link->source);
  if (link->source < limits()) return given_.describe_owner(link->source - n);
  Index cone = 0;
  for (Index end = limits() + given_.cones[0].size(); end <= link->source;)
    end += given_.cones[++cone].size();
  return "cone " + std::to_string(cone);
}

}  // namespace innerpath::core
