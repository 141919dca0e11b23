#ifndef HARNESS_EVALUATE_SCORE_SHEET_H_
#define HARNESS_EVALUATE_SCORE_SHEET_H_

#include <string>

#include "reports/result.pb.h"

namespace odobench::evaluate {

// Every score of a run in full, with its unit and definition, and the warnings.
std::string ScoreSheet(const RunResult& result);

}  // namespace odobench::evaluate

#endif  // HARNESS_EVALUATE_SCORE_SHEET_H_
