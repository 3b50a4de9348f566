#pragma once

#include "methods/strategy.hpp"

namespace innerpath::core {

/// Monteiro and Adler's primal-dual path following: one Newton step on slack * multiplier = mu for each mu.
/// Textbook steps are their Algorithm 3.3 from the start of section 5; long steps choose mu by a rule of
/// our own, in a far wider neighbourhood than that of section 6.
std::unique_ptr<Strategy> make_path_following(const Context& context);

}  // namespace innerpath::core
