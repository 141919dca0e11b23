// Tables whose figures are over many sequences at once.

#ifndef HARNESS_REPRODUCE_POOLED_TABLES_H_
#define HARNESS_REPRODUCE_POOLED_TABLES_H_

#include "harness/reproduce/exhibit.h"

namespace odobench::reproduce {

// R3O's Table VI, with the polar and Rad2D estimators of its Fig. 11.
Exhibit R3oAblations(const Inputs& inputs);

// The nuScenes rows of the GMM paper's Table II.
Exhibit GmmOnNuscenes(const Inputs& inputs);

Exhibit LoamOnKitti(const Inputs& inputs);

}  // namespace odobench::reproduce

#endif  // HARNESS_REPRODUCE_POOLED_TABLES_H_
