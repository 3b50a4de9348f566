#include "derivatives/preconditioner.hpp"

#include "cones/triangle.hpp"
#include "linalg/error.hpp"

namespace innerpath::core {
namespace {

// A pivot of this size biases a solve as much as its rounding does: it is about the root of the precision.
constexpr double kSoft = 1e-8;
// A large diagonal entry does no harm, so it is as large as can matter.
constexpr double kRigid = 1e16;
// Added to a slack and to its dual, so that two zeros give a spring of middling stiffness.
constexpr double kNearZero = 1e-10;

}  // namespace

Preconditioner::Preconditioner(const Program& program, NewtonSystem& system)
    : program_(program),
      system_(system),
      stiffness_(program.variables() + program.first_conic_row()),
      arrows_(program.rows() - program.first_conic_row()),
      conic_rows_(system.block_start(program.rows())),
      diagonal_(program.size()),
      right_(program.size()) {}

void Preconditioner::factorise(const Evaluation& at, View weight, View activities, View duals,
                               const Projection& projection) {
  at_ = at;
  const ArrowRows rows(program_, system_, program_.cones());
  find_stiffness(activities, duals, projection.limits());
  for (Index c = 0; c < length(program_.cones()); ++c) {
    const ConeRows& cone = program_.cones()[c];
    factorise_face(cone, projection.face(c), projection.ray(cone), projection.normal(cone));
    rows.write(
        cone, [&](Index i) { return arrows_of(cone)[i]; }, conic_rows_);
  }
  if (!system_.factorise(at_, weight, diagonal_, {{}, conic_rows_})) {
    throw Error(ErrorKind::not_applicable, "the optimality conditions cannot be factorised at the solution");
  }
}

/// The square of dual / slack is extreme wherever the solve has decided a limit. Where it has not, the spring
/// serves for either side, and polishing the solution can still choose.
void Preconditioner::find_stiffness(View activities, View duals, const Limits& limits) {
  const auto of_side = [](double slack, double dual) {
    const double ratio = (std::max(dual, 0.0) + kNearZero) / (std::max(slack, 0.0) + kNearZero);
    return ratio * ratio;
  };
  for (Index k = 0; k < length(stiffness_); ++k) {
    const double wanted = limits.is_fixed(k) ? kInfinity
                                             : of_side(activities[k] - limits.lower[k], duals[k]) +
                                                   of_side(limits.upper[k] - activities[k], -duals[k]);
    const bool is_variable = k < program_.variables();
    diagonal_[k] = std::clamp(is_variable ? wanted : 1 / wanted, kSoft, kRigid);
    stiffness_[k] = is_variable ? diagonal_[k] : 1 / diagonal_[k];
  }
}

/// The ray, the normal and the axes of u and v span three dimensions, in which G is a Cholesky factor. A long
/// cone has the face's stiffness in all the others too. Its G is an arrow only if that is the geometric mean
/// of the stiffness along the normal and along the ray, as in a Nesterov-Todd scaling.
void Preconditioner::factorise_face(const ConeRows& cone, const ConeFace& face, View ray, View normal) {
  Arrow* arrows = arrows_of(cone);
  const MutableView diagonal = MutableView(diagonal_).subspan(program_.variables() + cone.first, cone.size);
  if (face.place != ConeFace::Place::boundary) {
    fill(diagonal, face.place == ConeFace::Place::apex ? kSoft : kRigid);
    return;
  }
  const Index last = cone.size - 1;
  const View w = ray.subspan(1, last - 1);
  const double radius = std::sqrt(dot(w, w));
  const Triple r = cone.size == 3 ? Triple::from(ray.data()) : Triple{ray[0], radius, ray[last]};
  const Triple n = cone.size == 3 ? Triple::from(normal.data()) : Triple{normal[0], -radius, normal[last]};
  const double across = std::clamp(face.stiffness, kSoft, 1 / kSoft);
  const double mean = cone.size > 3 ? across : 1;
  Triangle3 g;
  g.add_row(std::sqrt(mean / kSoft) * n);
  g.add_row(std::sqrt(across) * r.cross(n));
  g.add_row(std::sqrt(mean * kSoft) * r);

  const double first_norm = std::hypot(g.uu, g.uw, g.uv);
  arrows[0] = {g.uu / first_norm, 0, 0};
  diagonal[0] = 1 / (first_norm * first_norm);
  for (Index i = 1; i < last; ++i) {
    const double share = cone.size == 3 ? 1 : radius > 0 ? ray[i] / radius : 0;
    const double norm = std::hypot(g.ww, g.wv * share);
    arrows[i] = {g.ww / norm, g.wv * share / norm, g.uw * share / first_norm};
    diagonal[i] = 1 / (norm * norm);
  }
  arrows[last] = {1, 0, g.uv / first_norm};
  diagonal[last] = 1 / (g.vv * g.vv);
}

/// With d dual = right - G' multipliers on the rows, no inverse of G is needed.
void Preconditioner::solve(View right, MutableView change) {
  const Index n = program_.variables();
  copy(right, right_);
  for (Index j = 0; j < n; ++j) right_[j] *= 1 + stiffness_[j];
  program_.add_transposed(at_, 1, right.subspan(n), right_);
  for (const ConeRows& cone : program_.cones()) {
    const Arrow* arrows = arrows_of(cone);
    double* part = &right_[n + cone.first];
    part[0] *= arrows[0].diagonal;
    for (Index i = 1; i < cone.size; ++i) {
      part[0] += arrows[i].in_first_row * part[i];
      part[i] = arrows[i].diagonal * part[i] + arrows[i].in_last_column * part[cone.size - 1];
    }
  }

  system_.solve_roughly(right_, change);

  for (const ConeRows& cone : program_.cones()) {
    const Arrow* arrows = arrows_of(cone);
    double* part = &change[n + cone.first];
    for (Index i = 1; i < cone.size; ++i) {
      part[cone.size - 1] += arrows[i].in_last_column * part[i];
      part[i] = arrows[i].diagonal * part[i] + arrows[i].in_first_row * part[0];
    }
    part[0] *= arrows[0].diagonal;
  }
  for (Index k = n; k < program_.size(); ++k) change[k] = right[k] - change[k];
}

}  // namespace innerpath::core
