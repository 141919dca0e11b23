#include "datasets/rosbag/decompress.h"

#include <bzlib.h>
#include <lz4frame.h>
#include <zstd.h>

#include "datasets/io/limits.h"
#include "datasets/io/text.h"
#include "modules/api/status.h"

namespace odobench::rosbag {
namespace {

bool UndoLz4(std::string_view packed, std::string& plain) {
  LZ4F_dctx* context = nullptr;
  if (LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)))
    return false;
  size_t written = plain.size();
  size_t read = packed.size();
  const size_t wanted = LZ4F_decompress(context, plain.data(), &written,
                                        packed.data(), &read, nullptr);
  LZ4F_freeDecompressionContext(context);
  return wanted == 0 && written == plain.size();
}

bool UndoBz2(std::string_view packed, std::string& plain) {
  auto written = static_cast<unsigned>(plain.size());
  // bzlib only reads its input, but predates const.
  return BZ2_bzBuffToBuffDecompress(plain.data(), &written,
                                    const_cast<char*>(packed.data()),
                                    packed.size(), 0, 0) == BZ_OK &&
         written == plain.size();
}

bool UndoZstd(std::string_view packed, std::string& plain) {
  return ZSTD_decompress(plain.data(), plain.size(), packed.data(),
                         packed.size()) == plain.size();
}

}  // namespace

absl::Status CheckMessageSize(uint64_t size) {
  if (size <= kMaxMessageBytes) return absl::OkStatus();
  return InvalidInput("a message or chunk of ", size,
                      " bytes is over the limit of ", kMaxMessageBytes);
}

absl::StatusOr<std::string_view> Decompress(std::string_view method,
                                            std::string_view packed,
                                            uint64_t size,
                                            std::string& buffer) {
  if (method.empty() || method == "none") return packed;
  const auto undo = method == "lz4"    ? &UndoLz4
                    : method == "bz2"  ? &UndoBz2
                    : method == "zstd" ? &UndoZstd
                                       : nullptr;
  if (undo == nullptr)
    return InvalidInput("the compression ", Quoted(method), " is unknown");
  RETURN_IF_ERROR(CheckMessageSize(size));
  buffer.resize(size);
  if (!undo(packed, buffer))
    return InvalidInput("damaged: its ", std::string(method),
                        " data does not decompress");
  return buffer;
}

absl::StatusOr<std::string_view> DecompressRos2Message(std::string_view message,
                                                       std::string& buffer) {
  if (!message.starts_with("\x28\xB5\x2F\xFD")) return message;
  return Decompress("zstd", message,
                    ZSTD_getFrameContentSize(message.data(), message.size()),
                    buffer);
}

}  // namespace odobench::rosbag
