#include "model/squares.hpp"

namespace innerpath::core {

ProblemData lifted(const ProblemData& given) {
  const Index n = given.variables();
  Index residuals = 0;
  std::size_t entries = given.linear.value.size();
  for (const SumOfSquares& sum : given.squares) {
    residuals += sum.matrix.pattern.rows();
    entries += sum.matrix.value.size() + sum.targets.size();
  }
  ProblemData out(n + residuals, given.rows() + residuals);
  out.residuals = residuals;
  out.maximise = given.maximise;
  out.objective_quadratic = given.objective_quadratic;
  std::copy(given.row_quadratic.begin(), given.row_quadratic.end(), out.row_quadratic.begin());
  out.separable = given.separable;
  out.functions = given.functions;
  for (SmoothFunction& function : out.functions) function.see_only(n);
  out.cones = given.cones;

  SparseMatrix& a = out.linear;
  a.pattern.index.reserve(entries);
  a.value.reserve(entries);
  a = given.linear;
  Index y = n;
  for (const SumOfSquares& sum : given.squares) {
    const Pattern& f = sum.matrix.pattern;
    for (Index i = 0; i < f.rows(); ++i, ++y) {
      a.pattern.index.insert(a.pattern.index.end(), f.row(i).begin(), f.row(i).end());
      a.value.insert(a.value.end(), sum.matrix.value.begin() + f.start[i],
                     sum.matrix.value.begin() + f.start[i + 1]);
      a.pattern.index.push_back(y);
      a.value.push_back(-1);
      a.pattern.close_row();
      out.quadratic(sum.owner).push_back({y, y, 2 * sum.weight});
    }
  }
  copy_vectors(given, out);
  return out;
}

void copy_vectors(const ProblemData& given, ProblemData& lifted) {
  lifted.constant = given.constant;
  for (const auto part : {&ProblemData::cost, &ProblemData::lower, &ProblemData::upper,
                          &ProblemData::row_lower, &ProblemData::row_upper})
    copy(given.*part, lifted.*part);
  for (Index k = 0; k < length(given.cones); ++k) copy(given.cones[k].offsets, lifted.cones[k].offsets);
  Index row = given.rows();
  for (const SumOfSquares& sum : given.squares) {
    for (Vector* side : {&lifted.row_lower, &lifted.row_upper})
      copy(sum.targets, MutableView(*side).subspan(row));
    row += length(sum.targets);
  }
  lifted.name = given.name;
  const auto copy_names = [](const std::vector<std::string>& names, Index count,
                             std::vector<std::string>& out) {
    out.resize(names.empty() ? 0 : count);
    std::copy(names.begin(), names.end(), out.begin());
  };
  copy_names(given.variable_names, lifted.variables(), lifted.variable_names);
  copy_names(given.row_names, lifted.rows(), lifted.row_names);
}

void lift(const ProblemData& given, Point& point) {
  const Index n = given.variables();
  const bool has_x = !point.x.empty();
  Vector of_rows;
  for (const SumOfSquares& sum : given.squares) {
    const Pattern& f = sum.matrix.pattern;
    const double in_lagrangian = sum.owner == kObjective ? (given.maximise ? -1 : 1)
                                 : point.duals.empty()   ? 0
                                                         : -point.duals[n + sum.owner];
    for (Index i = 0; i < f.rows(); ++i) {
      const double y = !has_x ? 0
                              : sum_and_scatter(f.start[i], f.start[i + 1], f.index.data(),
                                                sum.matrix.value.data(), point.x.data(), 0, nullptr) -
                                    sum.targets[i];
      if (has_x) point.x.push_back(y);
      of_rows.push_back(-2 * in_lagrangian * sum.weight * y);
    }
  }
  if (point.duals.empty()) return;
  point.duals.insert(point.duals.begin() + n, of_rows.size(), 0.0);
  point.duals.insert(point.duals.end(), of_rows.begin(), of_rows.end());
}

}  // namespace innerpath::core
