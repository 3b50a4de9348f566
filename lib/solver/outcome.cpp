#include "solver/outcome.hpp"

#include <array>

namespace innerpath::core {

std::string_view name_of(Status status) {
  constexpr std::array<std::string_view, 8> kNames = {"optimal",     "infeasible",       "unbounded",
                                                      "inaccurate",  "iteration_limit",  "time_limit",
                                                      "interrupted", "numerical_failure"};
  return kNames[static_cast<std::size_t>(status)];
}

void Outcome::overwrite_with(const Outcome& other) {
  constexpr std::size_t kLongMessage = 255;
  message.reserve(std::max(other.message.size(), kLongMessage));
  for (Vector Outcome::*part : {&Outcome::x, &Outcome::row_activity, &Outcome::row_duals,
                                &Outcome::bound_duals, &Outcome::cone_duals, &Outcome::ray})
    (this->*part).reserve((other.*part).size());
  for (Vector Point::*part : {&Point::x, &Point::duals, &Point::cone_duals, &Point::auxiliary})
    (point.*part).reserve((other.point.*part).size());
  *this = other;
}

}  // namespace innerpath::core
