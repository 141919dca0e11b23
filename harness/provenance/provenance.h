#ifndef HARNESS_PROVENANCE_PROVENANCE_H_
#define HARNESS_PROVENANCE_PROVENANCE_H_

#include <string>

#include "reports/result.pb.h"

namespace odobench {

// The version, with the commit that the program was built from.
std::string VersionText();

// Records this program, this machine and the present time.
void StampProvenance(Provenance& provenance);

}  // namespace odobench

#endif  // HARNESS_PROVENANCE_PROVENANCE_H_
