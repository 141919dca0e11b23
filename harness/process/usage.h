// What this process uses of the machine, its children included.

#ifndef HARNESS_PROCESS_USAGE_H_
#define HARNESS_PROCESS_USAGE_H_

#include <string>

namespace odobench {

// Children count once they have ended.
double ProcessCpuSeconds();
double PeakResidentMb();

// Right now, of this process and all its descendants.
double TreeResidentMb();

// Makes the allocator reuse the memory of one frame for the next. By default it
// returns large blocks to the system, and every page of them faults again.
void KeepFreedMemory();

// The cores that this process may use.
int AvailableCores();

// Empty when the system does not say.
std::string ProcessorName();

}  // namespace odobench

#endif  // HARNESS_PROCESS_USAGE_H_
