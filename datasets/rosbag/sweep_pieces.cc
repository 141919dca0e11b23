#include "datasets/rosbag/sweep_pieces.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "datasets/common/streams.h"
#include "datasets/rosbag/arrivals.h"
#include "modules/common/statistics.h"

namespace odobench::rosbag {
namespace {

constexpr char kMark[] = "\n# pieces ";
constexpr int kSectors = 360;
using Bearings = std::bitset<kSectors>;

Bearings BearingsOf(const absl::StatusOr<RawCloud>& cloud) {
  Bearings bearings;
  if (!cloud.ok()) return bearings;
  for (const LidarPoint& p : cloud->points)
    bearings.set(static_cast<int>(kSectors * TurnsOf(p.x_m, p.y_m)) % kSectors);
  return bearings;
}

template <typename T>
void Append(const std::vector<T>& from, size_t size, std::vector<T>& to) {
  to.insert(to.end(), from.begin(), from.end());
  // A field that only some of the pieces have is of no use.
  if (to.size() != size) to.clear();
}

}  // namespace

int CountPiecesOfTurn(
    int count, const std::function<absl::StatusOr<RawCloud>(int)>& cloud_at) {
  // The very first message may be short.
  const Bearings first = count > 3 ? BearingsOf(cloud_at(1)) : Bearings();
  if (first.none() || first.count() > 0.7 * kSectors) return 1;
  Bearings seen = first;
  for (int pieces = 1; pieces + 1 < count; ++pieces) {
    const Bearings next = BearingsOf(cloud_at(1 + pieces));
    if (next.none()) return 1;
    // Pieces of two thirds of a turn share half of their bearings.
    const double same = pieces == 1 ? 0.55 : 0.4;
    if ((next & first).count() >=
        same * std::min(first.count(), next.count())) {
      return seen.count() > kSectors / 3 ? pieces : 1;
    }
    seen |= next;
  }
  return 1;
}

SweepPieces::SweepPieces(int count, Stream& stream) : count_(count) {
  pieces_.mutable_frames()->Swap(stream.mutable_frames());
  const auto& pieces = pieces_.frames();
  std::vector<int64_t> steps_ns = {0};
  for (int i = 1; i < pieces.size(); ++i)
    steps_ns.push_back(pieces[i].stamp_ns() - pieces[i - 1].stamp_ns());
  const auto period_ns = static_cast<double>(Median(steps_ns));
  for (int first = 0, last = 0; last < pieces.size(); ++last) {
    if (steps_ns[last] > 1.75 * period_ns) first = last;
    if (last - first + 1 < count) continue;
    *stream.add_frames() = pieces[first];
    first = last + 1;
  }
  CountSkipped(pieces.size() - count * stream.frames_size(),
               "a piece of a sweep whose other pieces are lost", stream);
}

void SweepPieces::Store(Stream& stream) const {
  if (count_ == 1) return;
  absl::StrAppend(stream.mutable_encoding(), kMark, count_, " ",
                  absl::Base64Escape(pieces_.SerializeAsString()));
}

SweepPieces SweepPieces::Load(const Stream& stream) {
  const std::string& text = stream.encoding();
  const size_t mark = text.find(kMark);
  SweepPieces loaded;
  std::string bytes;
  if (mark != std::string::npos &&
      absl::Base64Unescape(text.substr(text.rfind(' ') + 1), &bytes) &&
      loaded.pieces_.ParseFromString(bytes)) {
    loaded.count_ = std::atoi(&text[mark + sizeof(kMark) - 1]);
  }
  return loaded;
}

const FrameLocation& SweepPieces::Piece(const FrameLocation& frame,
                                        int index) const {
  const auto& pieces = pieces_.frames();
  const auto first = std::ranges::lower_bound(pieces, frame.stamp_ns(), {},
                                              &FrameLocation::stamp_ns);
  return index < pieces.end() - first ? first[index] : frame;
}

void AppendPiece(RawCloud piece, double delay_s, double piece_period_s,
                 RawCloud& sweep) {
  if (!piece.times.empty()) {
    const auto [first, last] = std::ranges::minmax(piece.times);
    const double span = last - first;
    // Times near zero, for their span, are relative. They are in s, ms, us, ns
    // or whole messages.
    if (span > 0 && std::min(std::abs(first), std::abs(last)) < span) {
      const double per_s =
          span > 0.9 && span <= 1
              ? 1 / piece_period_s
              : std::pow(1e3,
                         std::round(std::log10(span / piece_period_s) / 3));
      for (double& time : piece.times) time = time / per_s + delay_s;
    }
  }
  const size_t size = sweep.points.size() + piece.points.size();
  Append(piece.points, size, sweep.points);
  Append(piece.lasers, size, sweep.lasers);
  Append(piece.times, size, sweep.times);
  sweep.num_bad_points += piece.num_bad_points;
}

}  // namespace odobench::rosbag
