#include "modules/orora/max_clique.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <span>
#include <utility>

namespace odobench::orora {
namespace {

class VertexSet {
 public:
  // Every vertex of `graph`.
  explicit VertexSet(const Graph& graph) : words_(graph.words(), ~uint64_t{0}) {
    if (graph.size() % 64 != 0) words_.back() >>= 64 - graph.size() % 64;
  }

  // The lowest member above `vertex`, or -1.
  int After(int vertex) const {
    uint64_t mask = ~uint64_t{0} << (vertex + 1) % 64;
    for (size_t i = (vertex + 1) / 64; i < words_.size(); ++i) {
      if (const uint64_t word = words_[i] & mask; word != 0) {
        return 64 * i + std::countr_zero(word);
      }
      mask = ~uint64_t{0};
    }
    return -1;
  }
  int First() const { return After(-1); }

  int Count() const { return CountShared(words_); }
  int CountShared(std::span<const uint64_t> other) const {
    int count = 0;
    for (size_t i = 0; i < words_.size(); ++i) {
      count += std::popcount(words_[i] & other[i]);
    }
    return count;
  }

  void Remove(int vertex) {
    words_[vertex / 64] &= ~(uint64_t{1} << vertex % 64);
  }
  void RemoveAll(std::span<const uint64_t> other) {
    for (size_t i = 0; i < words_.size(); ++i) words_[i] &= ~other[i];
  }
  void KeepOnly(std::span<const uint64_t> other) {
    for (size_t i = 0; i < words_.size(); ++i) words_[i] &= other[i];
  }

 private:
  std::vector<uint64_t> words_;
};

// Removes the vertex of least degree until those left form a clique: the top of
// the k-core order. It counts the edges that are missing, as they are the fewer
// in the large graphs of a standing vehicle.
std::vector<int> FindGreedyClique(const Graph& graph) {
  VertexSet left(graph);
  VertexSet strangers(graph);
  std::vector<int> conflicts(graph.size());
  for (int v = 0; v < graph.size(); ++v) {
    conflicts[v] = graph.size() - 1 - left.CountShared(graph.Neighbors(v));
  }
  while (!conflicts.empty()) {
    const int worst = std::ranges::max_element(conflicts) - conflicts.begin();
    if (conflicts[worst] == 0) break;
    conflicts[worst] = 0;
    left.Remove(worst);
    strangers = left;
    strangers.RemoveAll(graph.Neighbors(worst));
    for (int v = strangers.First(); v >= 0; v = strangers.After(v)) {
      --conflicts[v];
    }
  }
  std::vector<int> members;
  for (int v = left.First(); v >= 0; v = left.After(v)) members.push_back(v);
  return members;
}

class CliqueSearch {
 public:
  CliqueSearch(const Graph& graph, int64_t work_limit)
      : graph_(graph), work_left_(work_limit), best_{FindGreedyClique(graph)} {}

  Clique Run() && {
    Extend(VertexSet(graph_));
    std::ranges::sort(best_.members);
    return std::move(best_);
  }

 private:
  std::span<const uint64_t> Neighbors(int vertex) {
    work_left_ -= graph_.words();
    return graph_.Neighbors(vertex);
  }

  // How many more vertices the growing clique needs to beat the best.
  int Needed() const {
    return std::ssize(best_.members) + 1 - std::ssize(growing_);
  }

  // Tries every way to add `candidates`, which are joined to all of `growing_`.
  void Extend(VertexSet candidates) {
    const size_t size_on_entry = growing_.size();
    while (best_.is_maximum) {
      const int pivot = Reduce(candidates);
      if (Needed() <= 0) best_.members = growing_;
      if (pivot < 0 || CountColors(candidates) < Needed()) break;
      if (work_left_ < 0) {
        best_.is_maximum = false;
        break;
      }
      VertexSet with_pivot = candidates;
      with_pivot.KeepOnly(Neighbors(pivot));
      growing_.push_back(pivot);
      Extend(std::move(with_pivot));
      growing_.pop_back();
      candidates.Remove(pivot);
    }
    growing_.resize(size_on_entry);
  }

  // Settles the candidates that need no branching. One with too few neighbours
  // goes. One that conflicts with at most one other joins the clique, since it
  // can stand in for that other. Returns the candidate of least degree, or -1.
  int Reduce(VertexSet& candidates) {
    for (int count = candidates.Count();;) {
      const int count_before = count;
      int pivot = -1;
      int least_degree = std::numeric_limits<int>::max();
      for (int v = candidates.First(); v >= 0; v = candidates.After(v)) {
        const int degree = candidates.CountShared(Neighbors(v));
        if (degree + 1 < Needed()) {
          candidates.Remove(v);
          --count;
        } else if (degree + 2 >= count) {
          growing_.push_back(v);
          candidates.KeepOnly(Neighbors(v));
          count = degree;
        } else if (degree < least_degree) {
          least_degree = degree;
          pivot = v;
        }
      }
      if (count == count_before) return pivot;
    }
  }

  // Of a greedy colouring. A clique has at most one vertex of each colour.
  int CountColors(VertexSet uncolored) {
    VertexSet allowed = uncolored;
    int colors = 0;
    for (; uncolored.First() >= 0; ++colors) {
      allowed = uncolored;
      for (int v = allowed.First(); v >= 0; v = allowed.After(v)) {
        uncolored.Remove(v);
        allowed.RemoveAll(Neighbors(v));
      }
    }
    return colors;
  }

  const Graph& graph_;
  int64_t work_left_;
  Clique best_;
  std::vector<int> growing_;
};

}  // namespace

Clique FindMaximumClique(const Graph& graph, int64_t work_limit) {
  return CliqueSearch(graph, work_limit).Run();
}

}  // namespace odobench::orora
