#ifndef HARNESS_REPLAY_READ_AHEAD_H_
#define HARNESS_REPLAY_READ_AHEAD_H_

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <stop_token>
#include <thread>
#include <utility>

namespace odobench {

// Gives make(0) to make(count - 1) in order, from a thread that stays up to
// `depth` items ahead. With a depth of 0 there is no thread.
template <typename Item>
class ReadAhead {
 public:
  ReadAhead(int count, size_t depth, std::function<Item(int)> make)
      : make_(std::move(make)) {
    if (depth == 0) return;
    thread_ = std::jthread([this, count, depth](const std::stop_token& stop) {
      for (int index = 0; index < count && !stop.stop_requested(); ++index) {
        Item item = make_(index);
        std::unique_lock lock(mutex_);
        changed_.wait(lock, stop, [&] { return ready_.size() < depth; });
        ready_.push_back(std::move(item));
        changed_.notify_all();
      }
    });
  }

  // Call it at most `count` times.
  Item Next() {
    if (!thread_.joinable()) return make_(next_index_++);
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return !ready_.empty(); });
    Item item = std::move(ready_.front());
    ready_.pop_front();
    changed_.notify_all();
    return item;
  }

 private:
  std::function<Item(int)> make_;
  int next_index_ = 0;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<Item> ready_;
  // Last, so that it stops before the rest is destroyed.
  std::jthread thread_;
};

}  // namespace odobench

#endif  // HARNESS_REPLAY_READ_AHEAD_H_
