#include "harness/fuzz/trials.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "datasets/io/bytes.h"
#include "datasets/io/file.h"
#include "datasets/io/png.h"
#include "datasets/testing/samples.h"

namespace odobench::fuzz {
namespace {

namespace fs = std::filesystem;

// Whole scans would make every trial slow.
constexpr int kShortSide = 24;
constexpr size_t kMostCloudBytes = 2048;
constexpr size_t kMostTableBytes = 1000;

// With the longer side cut down if `shorten`.
std::string RawPixels(const std::string& png, bool shorten) {
  PngDecoder decoder;
  GreyView image = decoder.Decode(png).value();
  if (shorten)
    (image.width > image.height ? image.width : image.height) = kShortSide;
  std::string raw =
      samples::Packed<uint16_t>({static_cast<uint16_t>(image.width)});
  for (int y = 0; y < image.height; ++y)
    raw.append(image.row(y), image.row(y) + image.width);
  return raw;
}

std::string PngOf(std::string_view raw) {
  if (raw.size() < 3) return "";
  const std::vector<uint8_t> pixels(raw.begin() + 2, raw.end());
  const size_t width = std::clamp<size_t>(
      LoadLittleEndian<uint16_t>(raw.data()), 1, pixels.size());
  const size_t height = pixels.size() / width;
  return EncodePng(width, height, std::span(pixels).first(width * height));
}

std::string Shrunk(const fs::path& file) {
  const std::string bytes = ReadFile(file).value();
  if (file.extension() == ".png") return PngOf(RawPixels(bytes, true));
  if (file.extension() == ".csv" && bytes.size() > kMostTableBytes)
    return bytes.substr(0, bytes.rfind('\n', kMostTableBytes) + 1);
  return file.extension() == ".bin" ? bytes.substr(0, kMostCloudBytes) : bytes;
}

// The scans of one sensor differ only in the digits of their names.
fs::path KindOf(const fs::path& file) {
  std::string name = file.filename();
  std::erase_if(name, absl::ascii_isdigit);
  return file.parent_path() / name;
}

}  // namespace

Trials::Trials(Target target, fs::path folder)
    : target_(std::move(target)), folder_(std::move(folder)) {
  target_.write_sample(folder_);
  std::set<fs::path> paths;
  for (const auto& entry : fs::recursive_directory_iterator(folder_)) {
    if (entry.is_regular_file()) paths.insert(entry.path());
  }
  std::set<fs::path> kinds;
  for (const fs::path& path : paths) {
    const std::string bytes = Shrunk(path);
    // A sample may link many names to one file.
    fs::remove(path);
    samples::Write(path, bytes);
    if (kinds.insert(KindOf(path)).second) files_.push_back({path, bytes});
  }
}

std::vector<std::string> Trials::Seeds() const {
  std::vector<std::string> seeds;
  for (const auto& [path, bytes] : files_) {
    const std::string choice(files_.size() > 1,
                             static_cast<char>(seeds.size()));
    seeds.push_back(choice + (path.extension() == ".png"
                                  ? RawPixels(bytes, false)
                                  : bytes));
  }
  return seeds;
}

absl::Status Trials::Run(std::string_view input) const {
  size_t choice = 0;
  if (files_.size() > 1 && !input.empty()) {
    choice = static_cast<uint8_t>(input[0]) % files_.size();
    input.remove_prefix(1);
  }
  const File& file = files_[choice];
  samples::Write(file.path, file.path.extension() == ".png"
                                ? PngOf(input)
                                : std::string(input));
  absl::Status status = target_.read(folder_, file.path);
  samples::Write(file.path, file.bytes);
  return status;
}

}  // namespace odobench::fuzz
