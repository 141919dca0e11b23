#include "datasets/cloud/cloud_file.h"

#include <liblzf/lzf.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "datasets/io/file.h"
#include "datasets/io/text_table.h"

namespace odobench {
namespace {

using Words = std::vector<std::string_view>;

constexpr int kMaxHeaderLines = 1000;

struct Field {
  std::string name;
  NumberType type;
  int64_t count = 1;
};

// Empty at the end of `rest`.
Words TakeWords(std::string_view& rest) {
  Words words;
  while (words.empty() && !rest.empty()) {
    const size_t end = std::min(rest.find('\n'), rest.size());
    constexpr size_t kLongestLine = 1 << 16;
    words = SplitFields(rest.substr(0, std::min(end, kLongestLine)));
    rest.remove_prefix(std::min(end + 1, rest.size()));
  }
  return words;
}

absl::Status AddText(const std::vector<Field>& layout, std::string_view text,
                     CloudFields& fields) {
  std::vector<std::vector<double>*> columns;
  for (const Field& field : layout) {
    columns.push_back(fields.Find(field.name));
    columns.resize(columns.size() + field.count - 1);
  }
  for (size_t point = 0; point < fields.num_points(); ++point) {
    const Words words = TakeWords(text);
    if (words.size() < columns.size() && text.empty()) {
      return absl::OutOfRangeError(absl::StrCat(
          "cut off after ", point, " of ", fields.num_points(), " points"));
    }
    if (words.size() != columns.size()) {
      return InvalidInput("point ", point, " has ", words.size(),
                          " numbers, not ", columns.size());
    }
    for (size_t i = 0; i < words.size(); ++i) {
      if (columns[i] == nullptr) continue;
      const std::optional<double> number = ParseNumber(words[i]);
      if (!number)
        return InvalidInput("point ", point, " holds ", Quoted(words[i]));
      columns[i]->push_back(*number);
    }
  }
  return absl::OkStatus();
}

uint64_t PointBytes(const std::vector<Field>& layout) {
  uint64_t bytes = 0;
  for (const Field& field : layout) bytes += field.type.bytes * field.count;
  return bytes;
}

// Point by point, or else field by field.
absl::Status AddBinary(const std::vector<Field>& layout, std::string_view bytes,
                       bool by_point, CloudFields& fields) {
  const uint64_t point_bytes = PointBytes(layout);
  uint64_t offset = 0;
  for (const Field& field : layout) {
    const uint64_t size = field.type.bytes * field.count;
    RETURN_IF_ERROR(fields.AddPacked(field.name, field.type, bytes, offset,
                                     by_point ? point_bytes : size,
                                     fields.num_points()));
    offset += by_point ? size : size * fields.num_points();
  }
  return absl::OkStatus();
}

absl::Status AddCompressed(const std::vector<Field>& layout,
                           std::string_view bytes, CloudFields& fields) {
  if (fields.num_points() == 0) return absl::OkStatus();
  if (bytes.size() <= 8 ||
      LoadLittleEndian<uint32_t>(bytes.data()) > bytes.size() - 8) {
    return absl::OutOfRangeError("cut off inside its compressed points");
  }
  const auto packed_size = LoadLittleEndian<uint32_t>(bytes.data());
  const auto size = LoadLittleEndian<uint32_t>(&bytes[4]);
  if (size != PointBytes(layout) * fields.num_points() ||
      size > kMaxFileBytes) {
    return InvalidInput(
        "the compressed points do not fit the header, or the limit of ",
        kMaxFileBytes, " bytes");
  }
  std::string plain(size, '\0');
  if (lzf_decompress(&bytes[8], packed_size, plain.data(), size) != size) {
    return InvalidInput("damaged: the points do not decompress");
  }
  return AddBinary(layout, plain, /*by_point=*/false, fields);
}

int64_t IntegerAt(const Words& words, size_t index, int64_t if_absent) {
  return index < words.size() ? ParseInteger(words[index]).value_or(-1)
                              : if_absent;
}

absl::StatusOr<std::vector<Field>> PcdLayout(
    std::map<std::string_view, Words>& header) {
  std::vector<Field> layout;
  constexpr int64_t kMaxNumbers = 4096;
  int64_t numbers = 0;
  for (size_t i = 1; i < header["FIELDS"].size(); ++i) {
    const int64_t size = IntegerAt(header["SIZE"], i, -1);
    const int64_t count = IntegerAt(header["COUNT"], i, 1);
    if (size < 1 || size > 8 || count < 1 || count > kMaxNumbers - numbers ||
        i >= header["TYPE"].size() || header["TYPE"][i].empty()) {
      return InvalidInput("FIELDS, SIZE, TYPE and COUNT do not agree");
    }
    numbers += count;
    layout.push_back({std::string(header["FIELDS"][i]),
                      {header["TYPE"][i][0], static_cast<int>(size)},
                      count});
  }
  if (layout.empty()) return InvalidInput("the header has no FIELDS");
  return layout;
}

absl::StatusOr<RawCloud> ParsePcd(std::string_view rest) {
  std::map<std::string_view, Words> header;
  for (int line = 0; !header.contains("DATA"); ++line) {
    const Words words = TakeWords(rest);
    if (words.empty() || line > kMaxHeaderLines) {
      return absl::OutOfRangeError(
          "cut off, or not a PCD file: it has no DATA line");
    }
    header[words[0]] = words;
  }
  ASSIGN_OR_RETURN(const std::vector<Field> layout, PcdLayout(header));
  ASSIGN_OR_RETURN(
      CloudFields fields,
      CloudFields::ForGrid(
          IntegerAt(header["WIDTH"], 1, IntegerAt(header["POINTS"], 1, -1)),
          IntegerAt(header["HEIGHT"], 1, 1)));
  if (IntegerAt(header["POINTS"], 1, fields.num_points()) !=
      fields.num_points()) {
    return InvalidInput("POINTS is not WIDTH times HEIGHT");
  }
  const std::string_view encoding = header["DATA"].back();
  RETURN_IF_ERROR(encoding == "ascii"    ? AddText(layout, rest, fields)
                  : encoding == "binary" ? AddBinary(layout, rest, true, fields)
                  : encoding == "binary_compressed"
                      ? AddCompressed(layout, rest, fields)
                      : InvalidInput("DATA is ", Quoted(encoding)));
  return fields.ToCloud();
}

std::optional<NumberType> PlyType(std::string_view name) {
  struct Named {
    const char* old_name;
    const char* name;
    NumberType type;
  };
  constexpr Named kTypes[] = {
      {"char", "int8", {'I', 1}},     {"uchar", "uint8", {'U', 1}},
      {"short", "int16", {'I', 2}},   {"ushort", "uint16", {'U', 2}},
      {"int", "int32", {'I', 4}},     {"uint", "uint32", {'U', 4}},
      {"float", "float32", {'F', 4}}, {"double", "float64", {'F', 8}}};
  for (const Named& known : kTypes) {
    if (name == known.old_name || name == known.name) return known.type;
  }
  return std::nullopt;
}

absl::StatusOr<RawCloud> ParsePly(std::string_view rest) {
  std::string_view format;
  std::string_view element;
  std::optional<int64_t> count;
  std::vector<Field> layout;
  for (int line = 0;; ++line) {
    const Words words = TakeWords(rest);
    if (words.empty() || line > kMaxHeaderLines) {
      return absl::OutOfRangeError(
          "cut off, or not a PLY file: it has no end_header");
    }
    if (words[0] == "end_header") break;
    if (words.size() < 3) continue;
    if (words[0] == "format") format = words[1];
    if (words[0] == "element") {
      element = words[1];
      if (element == "vertex") count = IntegerAt(words, 2, -1);
      if (!count && words[2] != "0")
        return InvalidInput("the vertices must come first");
    }
    if (words[0] != "property" || element != "vertex") continue;
    std::optional<NumberType> type = PlyType(words[1]);
    if (!type)
      return InvalidInput("a vertex has a property of type ", Quoted(words[1]));
    type->big_endian = format == "binary_big_endian";
    layout.push_back({std::string(words[2]), *type});
  }
  if (layout.empty() || (format != "ascii" && !format.starts_with("binary_"))) {
    return InvalidInput("the header has no format or no vertices");
  }
  ASSIGN_OR_RETURN(CloudFields fields, CloudFields::ForGrid(*count, 1));
  RETURN_IF_ERROR(format == "ascii" ? AddText(layout, rest, fields)
                                    : AddBinary(layout, rest, true, fields));
  return fields.ToCloud();
}

absl::StatusOr<RawCloud> ParseBin(std::string_view bytes,
                                  const std::string& names) {
  std::vector<Field> layout;
  for (const std::string_view name : SplitFields(names))
    layout.push_back({std::string(name), {'F', 4}});
  if (layout.empty()) return InvalidInput("bin_fields names no field");
  if (bytes.empty() || bytes.size() % PointBytes(layout) != 0) {
    return absl::OutOfRangeError(absl::StrCat(
        "cut off, or its points are not '", names, "' in float32"));
  }
  ASSIGN_OR_RETURN(CloudFields fields,
                   CloudFields::ForGrid(bytes.size() / PointBytes(layout), 1));
  RETURN_IF_ERROR(AddBinary(layout, bytes, true, fields));
  return fields.ToCloud();
}

}  // namespace

absl::StatusOr<RawCloud> ReadCloudFile(const std::filesystem::path& file,
                                       const std::string& bin_fields) {
  ASSIGN_OR_RETURN(const std::string bytes, ReadFile(file));
  return Annotate(file.extension() == ".pcd"   ? ParsePcd(bytes)
                  : file.extension() == ".ply" ? ParsePly(bytes)
                                               : ParseBin(bytes, bin_fields),
                  file.string());
}

absl::StatusOr<std::string> GuessBinFields(const std::filesystem::path& file) {
  FloatFile floats;
  RETURN_IF_ERROR(floats.Read(file, 1));
  const int count = floats.num_points();
  const auto roughness = [&](int stride) {
    double sum = 0;
    for (int i = stride; i < count; ++i)
      sum += std::fmin(std::abs(floats[i] - floats[i - stride]), 10);
    return count > stride && count % stride == 0 ? sum / (count - stride)
                                                 : HUGE_VAL;
  };
  // Twice the true number fits too, so a larger one must fit clearly better.
  int best = 4;
  for (const int stride : {3, 5, 6}) {
    if (roughness(stride) < 0.8 * roughness(best)) best = stride;
  }
  if (roughness(1) < 0.8 * roughness(best)) {
    return FileError(file,
                     "does not seem to hold each point's floats in turn; if it "
                     "does, set bin_fields");
  }
  if (best <= 4) return best == 3 ? "x y z" : "x y z intensity";
  bool is_ring = true;
  for (int i = 4; i < count; i += best) {
    is_ring = is_ring && floats[i] == std::floor(floats[i]) && floats[i] >= 0 &&
              floats[i] < 256;
  }
  return absl::StrCat("x y z intensity ", is_ring ? "ring" : "_",
                      best == 6 ? " _" : "");
}

}  // namespace odobench
