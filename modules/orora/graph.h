#ifndef MODULES_ORORA_GRAPH_H_
#define MODULES_ORORA_GRAPH_H_

#include <cstdint>
#include <span>
#include <vector>

namespace odobench::orora {

// An undirected graph without loops, as a bit matrix: vertex v is bit v % 64 of
// word v / 64.
class Graph {
 public:
  explicit Graph(int size)
      : size_(size), words_((size + 63) / 64), bits_(size * words_) {}

  int size() const { return size_; }
  size_t words() const { return words_; }

  std::span<const uint64_t> Neighbors(int vertex) const {
    return {bits_.data() + vertex * words_, words_};
  }
  std::span<uint64_t> Neighbors(int vertex) {
    return {bits_.data() + vertex * words_, words_};
  }

 private:
  int size_;
  size_t words_;
  std::vector<uint64_t> bits_;
};

}  // namespace odobench::orora

#endif  // MODULES_ORORA_GRAPH_H_
