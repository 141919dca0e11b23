// The matrix product in which the filter spends its time. Eigen's is compiled
// for the oldest processors, and takes a quarter of a run.

#ifndef MODULES_RADAR_INERTIAL_PRODUCT_KERNEL_H_
#define MODULES_RADAR_INERTIAL_PRODUCT_KERNEL_H_

#include "Eigen/Core"

namespace odobench::radar_inertial {

// sum += tall * weights'. Zeros in `weights` cost nothing. `sum` must not
// overlap the others.
void AddProduct(const Eigen::Ref<const Eigen::MatrixXd>& tall,
                const Eigen::Ref<const Eigen::MatrixXd>& weights,
                Eigen::Ref<Eigen::MatrixXd> sum);

}  // namespace odobench::radar_inertial

#endif  // MODULES_RADAR_INERTIAL_PRODUCT_KERNEL_H_
