#ifndef DATASETS_IO_PNG_H_
#define DATASETS_IO_PNG_H_

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "modules/api/run_context.h"

namespace odobench {

// Borrowed pixels, one byte each, in rows from the top.
struct GreyView {
  const uint8_t* row(int index) const { return pixels + index * stride; }

  int width = 0;
  int height = 0;
  const uint8_t* pixels = nullptr;
  // Bytes from one row to the next.
  ptrdiff_t stride = 0;
};

// Refuses an image of no pixels, or of more than kMaxImagePixels.
absl::Status CheckImageSize(uint32_t width, uint32_t height);

// Decodes any PNG to 8-bit grey, verifying its checksums and keeping its memory
// from image to image. A view lasts until the next call.
class PngDecoder {
 public:
  absl::StatusOr<GreyView> Decode(std::string_view png);
  // Errors name the file.
  absl::StatusOr<GreyView> Read(const std::filesystem::path& path);

 private:
  std::string file_;
  std::string compressed_;
  std::vector<uint8_t> pixels_;
};

// Both favour speed over size. Pixels come row by row from the top.
std::string EncodePng(int width, int height, std::span<const uint8_t> grey);
std::string EncodePng(const RgbImage& image);

}  // namespace odobench

#endif  // DATASETS_IO_PNG_H_
