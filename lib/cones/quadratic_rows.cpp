#include "cones/quadratic_rows.hpp"

#include "cones/orthant.hpp"

namespace innerpath::core {
namespace {

// Conic steps leave h of order sqrt(mu), but the caller's multiplier needs h = 0. So once the barrier is
// within this factor of its final value, h is dropped into the dual residual, and Newton's steps remove it.
constexpr double kNewtonRange = 1e6;

}  // namespace

QuadraticRows::QuadraticRows(const Program& program, ConeLayout& layout)
    : ConeBlock(program, layout), forms_(length(program.layout().forms)) {
  if (forms_ > 0 && program.layout().forms.back().function == program.rows()) --forms_;
  for (Index row = 0; row < program.layout().curved_rows; ++row) {
    // A removed row keeps its lane, as 0 <= 1.
    const Index k = program.variables() + row;
    add_side(layout, {k, -1, program.is_removed(k) ? 1 : program.limits().upper[k]});
  }
  scalings_.resize(size() * lorentz::kValuesOf<lorentz::Scaling>);
  dual_det_.resize(size());
  hqh_.resize(size());
  qh_.resize(program.layout().curved_slots());
  layout.own_values += size() * lorentz::kValuesOf<lorentz::Step> + 2 * qh_.size();
}

/// Each form's values lie together: its step, then the two vectors.
template <class T, class Own>
auto QuadraticRows::part_of(const Form<T>& form, Own& own) const {
  constexpr std::size_t kStep = lorentz::kValuesOf<lorentz::Step>;
  auto* first = own.data() + own_ + form.function * kStep + 2 * static_cast<std::size_t>(form.place);
  auto* lq = &in_place<T>(first + kLanes<T> * kStep);
  return Part<T, std::remove_pointer_t<decltype(lq)>>{in_place<lorentz::Step<T>>(first), lq, lq + form.size};
}

template <class Body>
void QuadraticRows::for_each_form(const Body& body) {
  program_.team().for_each(0, forms_, work() / forms_,
                           [this, body](Index b) { program_.with_form(b, body); });
}

/// h = 0 and z_v = y slack. The scaling is then that of Newton's method.
void QuadraticRows::reset(const Variables& variables) {
  fill(qh_, 0);
  fill(hqh_, 0);
  for (Index c = 0; c < size(); ++c) {
    const double y = variables.multiplier[first_ + c];
    dual_det_[c] = 2 * y * y * variables.slack[first_ + c];
  }
}

double QuadraticRows::complementarity(const Variables& variables) const {
  return program_.team().sum(
      0, size(), Team::kPass,
      [s = &variables.slack[first_], y = &variables.multiplier[first_], det = dual_det_.data(),
       hqh = hqh_.data()](Index c) { return y[c] * s[c] + (det[c] + hqh[c]) / (2 * y[c]); });
}

void QuadraticRows::scale(const Variables& variables, View residual, BarrierLevels barrier,
                          NewtonMatrix& matrix, StepRules& rules) {
  const double* s = &variables.slack[first_];
  const double* y = &variables.multiplier[first_];
  const double violation =
      barrier.keeps_residuals
          ? 0
          : program_.team().sum(0, size(), Team::kPass, [=, r = &residual[first_]](Index c) {
              return y[c] * std::max(0.0, -s[c] - r[c]);
            });
  rules.fraction = std::min(rules.fraction, 0.99);
  rules.weighted_violation += violation;
  // Without an interior the multipliers must still grow, which Newton's steps cannot make them do.
  if ((barrier.keeps_residuals || barrier.now <= kNewtonRange * barrier.final) &&
      violation <= size() * std::max(barrier.now, barrier.final)) {
    reset(variables);
    rules.needs_equal_steps = true;
  }
  for_each_form([=, this, gradient = variables.iterate.at.slope.data(), weight = matrix.weight.data(),
                 diagonal = &matrix.diagonal[program_.variables()],
                 rows = matrix.curved_rows.data()]<class T>(const Form<T>& form) {
    const Index c = form.function;
    const lorentz::Scaling<T> scaling(1, 2 * load<T>(s + c), load<T>(y + c), load<T>(&dual_det_[c]),
                                      load<T>(&hqh_[c]));
    in_place<lorentz::Scaling<T>>(&scalings_[c * lorentz::kValuesOf<lorentz::Scaling>]) = scaling;
    store(weight + c, scaling.omega);
    store(diagonal + c, scaling.first_norm * scaling.first_norm);
    const T* qh = form.own(qh_.data());
    for (Index i = 0; i < form.size; ++i)
      store(rows + form.slot + i, form.size,
            load<T>(gradient + form.slot + i, form.size) + scaling.tau * qh[i]);
  });
}

// The tail of lambda is -root tau L h, and that of ds is root L dx.
void QuadraticRows::add_right_side(const Variables& /*variables*/, View residual, const Target& target,
                                   Direction& direction) const {
  const Index n = program_.variables();
  program_.team().scatter(
      forms_, work(), MutableView(direction.right).first(n),
      [=, this, &direction](Index b, MutableView right) {
        program_.with_form(b, [&]<class T>(const Form<T>& form) {
          const lorentz::Scaling<T>& scaling = scaling_of(form);
          const T root = scaling.root;
          const T* qh = form.own(qh_.data());
          const auto out = part_of(form, direction.own);
          const auto finish = [&](const lorentz::Element<T>& q, T lambda_q, T q_q, const auto& lq_of) {
            for (Index i = 0; i < form.size; ++i) out.lq[i] = lq_of(i);
            for (Index i = 0; i < form.size; ++i)
              form.scatter_add(right.data(), i, root * out.lq[i] - target.residuals * qh[i]);
            out.step.q_u = q.u;
            out.step.q_v = q.v;
            out.step.lambda_q = lambda_q;
            out.step.q_q = q_q;
            store(&direction.right[n + form.function],
                  target.residuals * load<T>(&residual[first_ + form.function]) - q.u * scaling.first_norm);
          };
          if (target.kind == Target::Kind::affine) {
            const double share = -target.products;
            const T on_h = -share * root * scaling.tau;
            return finish({share * scaling.u, share * scaling.v, {}}, share * scaling.tail_square,
                          share * share * scaling.tail_square, [&](Index i) { return on_h * qh[i]; });
          }
          const auto base = part_of(form, target.base->own);
          const lorentz::Algebra<T> algebra(scaling, base.step);
          const lorentz::Element<T> q = algebra.target(target);
          const T on_h = -q.w.lambda * root * scaling.tau;
          const T on_dx = q.w.ds * root;
          finish(q, algebra.with_lambda(q.w), algebra.square(q.w),
                 [&](Index i) { return on_h * qh[i] + on_dx * base.qdx[i] + q.w.q * base.lq[i]; });
        });
      });
}

Reach QuadraticRows::recover(const Variables& /*variables*/, View /*residual*/, StepLengths longest,
                             Direction& direction) {
  const double* dx = direction.solution.data();
  return reach_of_each(
      forms_, work(), longest, [=, this, &direction, n = program_.variables()](Index b, ReachInLanes& reach) {
        program_.with_form(b, [&]<class T>(const Form<T>& form) {
          const lorentz::Scaling<T>& scaling = scaling_of(form);
          const auto out = part_of(form, direction.own);
          const T* qh = form.own(qh_.data());
          const auto near = form.near(dx);
          const T dx_dx = greater(form.multiply(near, out.qdx), 0);
          const T h_dx = sum_in_lanes<T>(0, form.size, [&](Index i) { return qh[i] * near[i]; });
          const T q_dx = sum_in_lanes<T>(0, form.size, [&](Index i) { return out.lq[i] * near[i]; });

          const Index k = first_ + form.function;
          const T dy = load<T>(dx + n + form.function);
          lorentz::Step<T>& step = out.step;
          step.ds_u = step.q_u - scaling.first_norm * dy;
          step.ds_v = 0;
          step.lambda_ds = -scaling.omega * scaling.tau * h_dx;
          step.ds_q = scaling.root * q_dx;
          step.ds_ds = scaling.omega * dx_dx;
          store(&direction.multiplier[k], dy);
          store(&direction.slack[k], scaling.first_norm * step.ds_u + scaling.tau * h_dx);
          store(&direction.curvature[k], 0.5 * dx_dx);
          reach.hidden_dual_step += widened(h_dx);
          lorentz::Algebra<T>(scaling, step).add_to(reach, k);
        });
      });
}

void QuadraticRows::move(Variables& variables, const Direction& direction, StepLengths step) {
  for_each_form([&, step]<class T>(const Form<T>& form) {
    const Index c = form.function;
    const lorentz::Scaling<T>& scaling = scaling_of(form);
    const auto part = part_of(form, direction.own);
    const lorentz::Algebra<T> algebra(scaling, part.step);
    const T dy = step.dual * load<T>(&direction.multiplier[first_ + c]);
    const T y = load<T>(&variables.multiplier[first_ + c]) + dy;
    const T over_root = 1 / scaling.root;
    store(&variables.multiplier[first_ + c], y);
    store(&variables.slack[first_ + c], 0.5 * algebra.primal_det_after(step.primal) * over_root * over_root);
    store(&dual_det_[c], scaling.omega * algebra.dual_det_after(step.dual));
    // L h after the dual step, less y L dx since the centre moves with x.
    const T on_h = 1 + scaling.tau * dy;
    const lorentz::Tail<T> h{-on_h * over_root / scaling.tau,
                             step.dual * scaling.root - step.primal * y * over_root,
                             -step.dual * scaling.root};
    store(&hqh_[c], greater(algebra.square(h), 0));
    const T on_dx = h.ds * scaling.root;
    T* qh = form.own(qh_.data());
    for (Index i = 0; i < form.size; ++i) qh[i] = on_h * qh[i] + on_dx * part.qdx[i] + h.q * part.lq[i];
  });
}

}  // namespace innerpath::core
