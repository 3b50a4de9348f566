#include "kkt/form.hpp"

#include <numeric>

namespace innerpath::core {
namespace {

// Eliminating a node joins all its neighbours. Up to this many, no ordering would do much better.
constexpr double kShortDegree = 16;
// Flops of one factorisation, for each entry of the graph, beyond which another AMD run, and then METIS,
// repay their time over a typical solve.
constexpr double kWorthAnotherForm = 500;
constexpr double kWorthMetis = 3000;
// METIS finds better separators once the short columns have gone. So it gets the condensed form, unless AMD
// took this many times the flops on that.
constexpr double kDissectCondensed = 2;
// No ordering helps a factor that is this share of a full triangle.
constexpr double kNearlyFull = 0.25;
// Variables first is the more accurate order, so it is kept unless it makes this many times the entries.
constexpr double kPreferRows = 2;

/// Drops the dense nodes. A long node is not dense if it has as many peers as neighbours: keeping them all
/// would make a larger dense block than eliminating them does.
void drop_dense(const Pattern& graph, Roles& roles) {
  const auto is_long = [&](Index k) { return roles[k] == Role::leading && graph.count(k) > kShortDegree; };
  Indices degrees;
  for (Index k = 0; k < graph.rows(); ++k) {
    if (is_long(k)) degrees.push_back(graph.count(k));
  }
  std::sort(degrees.begin(), degrees.end());
  for (Index k = 0; k < graph.rows() && !degrees.empty(); ++k) {
    if (!is_long(k)) continue;
    const auto peers = degrees.end() - std::lower_bound(degrees.begin(), degrees.end(), graph.count(k) / 2);
    if (peers < graph.count(k)) roles[k] = Role::any;
  }
}

Roles roles_in(Condensing form, const Layout& layout, const Pattern& pairs, const Pattern& graph) {
  const Index n = layout.variables;
  Roles roles(pairs.rows(), Role::any);
  for (Index row = 0; row < pairs.rows() - n; ++row) {
    if (form == Condensing::condensed_to_variables) roles[n + row] = Role::leading;
    if (layout.is_equality[row] != 0) roles[n + row] = Role::waiting;
  }
  if (form == Condensing::condensed_to_rows) {
    for (Index j = 0; j < n; ++j) roles[j] = pairs.count(j) == 0 ? Role::leading : Role::any;
    for (const Index j : std::span(pairs.index).first(pairs.start[n])) roles[j] = Role::any;
  }
  // A matrix variable has left its entries alone, and joined its rows in a Schur complement.
  for (Index k = 0; k < pairs.rows() && layout.has_semidefinite_cone(); ++k) {
    const auto neighbours = graph.row(k);
    if (neighbours.empty()) roles[k] = Role::leading;
    if (k >= n && std::any_of(neighbours.begin(), neighbours.end(), [&](Index other) { return other >= n; }))
      roles[k] = Role::any;
  }
  drop_dense(graph, roles);
  return roles;
}

double count_kept(const Roles& roles) {
  return static_cast<double>(length(roles) - std::count(roles.begin(), roles.end(), Role::leading));
}

/// An upper bound on the entries of the Schur complement.
double condensed_size(const Pattern& graph, const Roles& roles) {
  double entries = graph.size() + graph.rows();
  for (Index k = 0; k < graph.rows(); ++k) {
    if (roles[k] == Role::leading) entries += graph.count(k) * (graph.count(k) - 3.0) - 1;
  }
  const double kept = count_kept(roles);
  return std::min(entries, kept * kept);
}

bool is_nearly_full(const Ordering& ordering, const Roles& roles) {
  const double kept = count_kept(roles);
  return ordering.flops > kNearlyFull * kNearlyFull * kept * kept * kept / 3;
}

}  // namespace

std::string_view name_of(Condensing form) {
  switch (form) {
    case Condensing::condensed_to_variables:
      return "condensed to the variables";
    case Condensing::condensed_to_rows:
      return "condensed to the rows";
    case Condensing::quasi_definite:
      break;
  }
  return "quasi-definite";
}

Plan make_plan(const Layout& layout, const Pattern& pairs, Condensing form) {
  const Pattern graph = graph_of(pairs);
  return {form, order(graph, roles_in(form, layout, pairs, graph), Heuristic::amd)};
}

Plan choose_plan(const Layout& layout, const Pattern& pairs, int threads, const Deadline& deadline,
                 bool is_dense, const Plan* last) {
  const Pattern graph = graph_of(pairs);
  std::array<Roles, 3> known;
  const auto roles_of = [&](Condensing form) -> const Roles& {
    Roles& roles = known[static_cast<int>(form)];
    if (roles.empty()) roles = roles_in(form, layout, pairs, graph);
    return roles;
  };
  if (last != nullptr && !last->kept.rank.empty()) {
    std::optional<Ordering> ordering = order_as_before(graph, roles_of(last->form), last->kept);
    if (ordering) return {last->form, std::move(*ordering), false, last->kept};
  }
  // A cone's variables have no curvature until its rows are eliminated.
  const bool mostly_diagonal =
      layout.cones.empty() &&
      2 * (layout.size() - count_kept(roles_of(Condensing::condensed_to_rows))) > layout.variables;
  const bool to_rows = mostly_diagonal &&
                       condensed_size(graph, roles_of(Condensing::condensed_to_rows)) <=
                           kPreferRows * condensed_size(graph, roles_of(Condensing::condensed_to_variables));
  const Condensing first = to_rows ? Condensing::condensed_to_rows : Condensing::condensed_to_variables;
  if (is_dense) return {first, order_by_roles(roles_of(first))};
  const Heuristic amd = threads > 1 ? Heuristic::amd_in_halves : Heuristic::amd;
  std::optional<Ordering> by_degree = order(graph, roles_of(first), amd, deadline);
  if (!by_degree) return {first, {}, true};
  Plan best{first, std::move(*by_degree)};

  const auto consider = [&](Condensing form, Heuristic heuristic, double worth) {
    if (best.ordering.flops < worth * (graph.size() + graph.rows())) return;
    std::optional<Ordering> ordering = order(graph, roles_of(form), heuristic, deadline);
    if (ordering && ordering->flops < best.ordering.flops) best = {form, std::move(*ordering)};
    best.is_cut_short = best.is_cut_short || !ordering;
  };
  const double first_flops = best.ordering.flops;
  if (mostly_diagonal) {
    consider(to_rows ? Condensing::quasi_definite : Condensing::condensed_to_rows, amd, kWorthAnotherForm);
  }
  const Condensing dissected =
      best.form == Condensing::quasi_definite && first_flops < kDissectCondensed * best.ordering.flops
          ? first
          : best.form;
  if (best.ordering.heuristic == Heuristic::amd && !is_nearly_full(best.ordering, roles_of(best.form)))
    consider(dissected, Heuristic::metis, kWorthMetis);
  if (last != nullptr) best.kept = KeptOrder(best.ordering, roles_of(best.form));
  return best;
}

}  // namespace innerpath::core
