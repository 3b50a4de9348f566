#include "verify/cancellation.hpp"

#include "linalg/compensated_sum.hpp"

namespace innerpath::core {
namespace {

// A sum that misses by this share of its terms is beyond polishing.
constexpr double kGross = 1e-2;
// These bound the work on a vector that is no certificate.
constexpr int kMostDrops = 50;
constexpr int kMostProjections = 6;
constexpr int kMostGradientSteps = 200;

}  // namespace

void Cancellation::clear() {
  matrix_.pattern.start.resize(1);
  matrix_.pattern.index.clear();
  matrix_.value.clear();
  conditions_.clear();
}

void Cancellation::add_term(Index entry, double coefficient) {
  if (coefficient == 0) return;
  matrix_.pattern.index.push_back(entry);
  matrix_.value.push_back(coefficient);
}

void Cancellation::close_sum(Condition condition) {
  matrix_.pattern.close_row();
  conditions_.push_back(condition);
}

void Cancellation::evaluate(View v) {
  const Pattern& pattern = matrix_.pattern;
  sums_.resize(conditions_.size());
  terms_.resize(conditions_.size());
  for (Index row = 0; row < pattern.rows(); ++row) {
    CompensatedSum sum;
    double terms = 0;
    for (Index k = pattern.start[row]; k < pattern.start[row + 1]; ++k) {
      const double entry = v[pattern.index[k]];
      if (entry == 0) continue;
      sum.add_product(matrix_.value[k], entry);
      terms += std::abs(matrix_.value[k] * entry);
    }
    sums_[row] = sum.value();
    terms_[row] = terms;
  }
}

double Cancellation::blockage(Index row) const {
  const Condition& condition = conditions_[row];
  if (std::isnan(sums_[row])) return kInfinity;
  return (sums_[row] > 0 ? condition.may_be_positive : condition.may_be_negative) ? 0 : std::abs(sums_[row]);
}

Vector Cancellation::sizes(View v) const {
  const Pattern& pattern = matrix_.pattern;
  Vector size(v.size(), kInfinity);
  for (Index row = 0; row < pattern.rows(); ++row) {
    if (std::abs(sums_[row]) > kCancelled * terms_[row]) continue;
    for (Index k = pattern.start[row]; k < pattern.start[row + 1]; ++k)
      size[pattern.index[k]] = std::min(size[pattern.index[k]], terms_[row] / std::abs(matrix_.value[k]));
  }
  for (Index k = 0; k < length(v); ++k)
    size[k] = v[k] == 0 || size[k] == kInfinity ? std::abs(v[k]) : size[k];
  return size;
}

bool Cancellation::fails(Index row, double share) const {
  return blockage(row) > share * terms_[row] + conditions_[row].negligible || !(terms_[row] < kInfinity);
}

bool Cancellation::holds(View v) {
  evaluate(v);
  for (Index row = 0; row < length(sums_); ++row) {
    if (fails(row, kCancelled)) return false;
  }
  return true;
}

void Cancellation::drop_noise(MutableView v) {
  const Pattern& pattern = matrix_.pattern;
  bool dropped = true;
  for (int pass = 0; pass < kMostDrops && dropped; ++pass) {
    evaluate(v);
    dropped = false;
    for (Index row = 0; row < pattern.rows(); ++row) {
      if (!fails(row, kGross)) continue;
      dropped = true;
      for (Index k = pattern.start[row]; k < pattern.start[row + 1]; ++k) {
        if ((matrix_.value[k] * v[pattern.index[k]] > 0) == (sums_[row] > 0)) v[pattern.index[k]] = 0;
      }
    }
  }
}

void Cancellation::polish(MutableView v) {
  held_.clear();
  is_held_.assign(conditions_.size(), 0);
  for (int round = 0; round < kMostProjections; ++round) {
    evaluate(v);
    bool is_done = true;
    for (Index row = 0; row < length(sums_); ++row) {
      if (!fails(row, 4 * kEpsilon)) continue;
      is_done = false;
      if (is_held_[row] == 0) held_.push_back(row);
      is_held_[row] = 1;
    }
    if (is_done) return;
    std::erase_if(held_, [&](Index row) { return terms_[row] == 0; });
    project(v);
    drop_noise(v);
  }
}

/// Conjugate gradients (CGLS) on M change = -sums / terms, for the held rows of M = matrix diag(v) / terms.
void Cancellation::project(MutableView v) {
  const Pattern& pattern = matrix_.pattern;
  const auto for_each_term = [&](const auto& visit) {
    for (Index h = 0; h < length(held_); ++h) {
      const double inverse = 1 / terms_[held_[h]];
      for (Index k = pattern.start[held_[h]]; k < pattern.start[held_[h] + 1]; ++k)
        visit(h, pattern.index[k], matrix_.value[k] * v[pattern.index[k]] * inverse);
    }
  };
  residual_.resize(held_.size());
  image_.resize(held_.size());
  for (Index h = 0; h < length(held_); ++h) residual_[h] = -sums_[held_[h]] / terms_[held_[h]];
  for (Vector* vector : {&change_, &gradient_, &direction_}) vector->assign(v.size(), 0.0);

  double previous = kInfinity;
  for (int step = 0; step < kMostGradientSteps && largest(residual_) > kEpsilon; ++step) {
    fill(gradient_, 0);
    for_each_term([&](Index h, Index entry, double term) { gradient_[entry] += term * residual_[h]; });
    const double square = dot(gradient_, gradient_);
    for (Index k = 0; k < length(v); ++k) direction_[k] = gradient_[k] + square / previous * direction_[k];
    previous = square;
    fill(image_, 0);
    for_each_term([&](Index h, Index entry, double term) { image_[h] += term * direction_[entry]; });
    const double amount = square / dot(image_, image_);
    if (!std::isfinite(amount)) break;
    add_scaled(change_, amount, direction_);
    add_scaled(residual_, -amount, image_);
  }
  // An entry that the projection all but removes was noise.
  for (Index k = 0; k < length(v); ++k) v[k] = change_[k] > kGross - 1 ? v[k] + v[k] * change_[k] : 0;
}

}  // namespace innerpath::core
