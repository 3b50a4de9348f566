#include "verify/sizes.hpp"

#include <utility>

namespace innerpath::core {

Array<char> find_informative(const Linearisation& point, Sizes::Of kind) {
  const Limits& limits = point.limits;
  Array<char> is_informative(limits.lower.size());
  for (Index k = 0; k < length(is_informative); ++k) {
    is_informative[k] = static_cast<char>(
        k < point.variables() ? !limits.is_fixed(k) || (kind == Sizes::Of::primal && limits.lower[k] != 0)
                              : !limits.is_free(k));
  }
  for (const ConeList::Entry& entry : point.cones.entries) {
    if (entry.member >= point.variables()) is_informative[entry.member] = 1;
  }
  return is_informative;
}

Sizes::Sizes(const Linearisation& point, Of kind, View own)
    : point_(point), variables_(point.variables()), kind_(kind), own_(own), size_(own.begin(), own.end()) {
  state_.reserve(own.size());
  queue_.reserve(own.size());
  for (const char counts : find_informative(point, kind))
    state_.push_back(counts != 0 ? State::unknown : State::ignored);
  const auto rows = state_.begin() + variables_;
  open_variables_ = std::count(state_.begin(), rows, State::unknown);
  open_rows_ = std::count(rows, state_.end(), State::unknown);
}

void Sizes::settle(Index k, double size) {
  if (state_[k] != State::settled) --(k < variables_ ? open_variables_ : open_rows_);
  state_[k] = State::settled;
  size_[k] = std::max(size, own_[k]);
}

void Sizes::anchor(Index k, double size) {
  if (has(k)) return;
  settle(k, size);
  queue_.push_back(k);
}

void Sizes::spread() {
  for (; next_ < queue_.size(); ++next_) {
    const Index k = queue_[next_];
    settle(k, size_[k]);
    if ((k < variables_ ? open_rows_ : open_variables_) == 0) continue;
    const auto offer = [&, size = size_[k], is_product = (k < variables_) == (kind_ == Of::primal)](
                           Index other, double slope) {
      if (state_[other] >= State::settled || slope == 0) return;
      const double implied = is_product ? size * std::abs(slope) : size / std::abs(slope);
      if (std::exchange(state_[other], State::offered) == State::offered) {
        size_[other] = std::min(size_[other], implied);
      } else {
        size_[other] = implied;
        queue_.push_back(other);
      }
    };
    if (k < variables_) {
      point_.along_variable(k, [&](Index row, double slope) { offer(variables_ + row, slope); });
    } else {
      point_.along_row(k - variables_, offer);
    }
  }
}

double Sizes::least(Index variable) const {
  double least = size_[variable];
  point_.along_variable(variable, [&](Index row, double slope) {
    if (slope != 0 && state_[variables_ + row] != State::ignored)
      least = std::min(least, size_[variables_ + row] / std::abs(slope));
  });
  return std::max(least, own_[variable]);
}

}  // namespace innerpath::core
