#ifndef MODULES_R3O_DEBUG_IMAGES_H_
#define MODULES_R3O_DEBUG_IMAGES_H_

#include "modules/api/run_context.h"
#include "modules/r3o/fft.h"
#include "modules/r3o/phase_correlation.h"
#include "modules/r3o/rotation.h"

namespace odobench::r3o {

// A scan's Radon slices, beside each slice's correlation with the scan before.
RgbImage DrawRotation(const Spectra& slices, const StripArray& correlations,
                      const Rotation& rotation);

// The filtered scan, beside its correlation with the kept scan before. Both
// arrays are drawn at `heading_rad`, and shown with the radar facing up.
RgbImage DrawTranslation(const StripArray& image, const StripArray& correlation,
                         const Peak& peak, double heading_rad,
                         double pixel_size_m);

}  // namespace odobench::r3o

#endif  // MODULES_R3O_DEBUG_IMAGES_H_
