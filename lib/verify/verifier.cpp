#include "verify/verifier.hpp"

namespace innerpath::core {

bool Verifier::confirms(Claim claim, Point& answer, MutableView ray, Optimality& errors) {
  if (claim == Claim::certificate && proves_infeasible(answer, Margin::rounding)) return true;
  const Optimality own = check_optimality(answer);
  if (claim == Claim::certificate || own.excess() > errors.excess()) errors = own;
  errors.primal = own.primal;
  errors.dual = own.dual;
  errors.gap = own.gap;
  return claim == Claim::optimum || (claim == Claim::ray && own.primal_excess <= 1 && is_ray(ray));
}

}  // namespace innerpath::core
