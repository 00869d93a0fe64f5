#pragma once

#include <cstdint>
#include <deque>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "core/communicator.hpp"

namespace morphogen {

/// What the leader of a team sends to the root.
struct Report {
    std::int64_t wanted = 0;  ///< tasks; unless 0, the team now waits for an order
    IndexRange returned{};    ///< tasks that it took and has not started
    std::string stop_reason{};
    std::string results{};

    void send(const Communicator& ranks) const;
};

/// What the root sends to the leader of a team.
struct Order {
    enum class Kind { work, stop, leave };

    Kind kind = Kind::leave;
    IndexRange tasks{};
    double root_step_seconds = 0;  ///< how long the root took to look for reports

    static std::optional<Order> receive_if_any(const Communicator& ranks);
};

/// The root's list of tasks to hand out, and of teams that wait for some. Nothing here waits.
///
/// It uses plain messages, because one-sided calls do not work on every network.
class Dispatcher {
public:
    Dispatcher(std::deque<IndexRange> tasks, Communicator ranks, int team_size);

    /// Answers the reports that have arrived, and returns them.
    std::vector<Report> serve();
    /// Up to `wanted` tasks; fewer towards the end, so that all teams finish together.
    IndexRange take(std::int64_t wanted);
    /// Hands out nothing more, and interrupts the teams.
    void stop();

    bool all_teams_wait() const { return static_cast<int>(waiting_.size()) == teams_ - 1; }
    void dismiss_teams() const { tell_all({Order::Kind::leave}); }

private:
    struct Request {
        int leader;
        std::int64_t wanted;
    };

    void tell(int leader, const Order& order) const;
    void tell_all(const Order& order) const;

    Communicator ranks_;
    int team_size_;
    int teams_;
    std::deque<IndexRange> tasks_;
    std::int64_t remaining_ = 0;
    double largest_batch_ = std::numeric_limits<double>::infinity();
    double last_served_;
    std::deque<Request> waiting_;
    bool stopped_ = false;
};

}  // namespace morphogen
