#include "farm/dispatcher.hpp"

#include <algorithm>
#include <utility>

#include "farm/bytes.hpp"
#include "run/wall_clock.hpp"

namespace morphogen {
namespace {

constexpr int report_tag = 1;
constexpr int order_tag = 2;

std::optional<MPI_Status> arrived(int tag, const Communicator& ranks) {
    // A probe that finds nothing moves the network along, so only the next sees what that brought.
    for (int attempt = 0; attempt < 2; ++attempt) {
        int found = 0;
        MPI_Status status;
        MPI_Iprobe(MPI_ANY_SOURCE, tag, ranks.native(), &found, &status);
        if (found != 0) {
            return status;
        }
    }
    return std::nullopt;
}

Report receive_report(const MPI_Status& status, const Communicator& ranks) {
    int length = 0;
    MPI_Get_count(&status, MPI_BYTE, &length);
    std::string bytes(length, '\0');
    MPI_Recv(bytes.data(), length, MPI_BYTE, status.MPI_SOURCE, report_tag, ranks.native(),
             MPI_STATUS_IGNORE);
    Unpacker message(bytes);
    return {message.integer(),
            {message.integer(), message.integer()},
            std::string(message.text()),
            std::string(message.text())};
}

}  // namespace

void Report::send(const Communicator& ranks) const {
    std::string bytes;
    for (const std::int64_t count : {wanted, returned.begin, returned.end}) {
        pack_count(bytes, count);
    }
    pack_text(bytes, stop_reason);
    pack_text(bytes, results);
    MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, 0, report_tag, ranks.native());
}

std::optional<Order> Order::receive_if_any(const Communicator& ranks) {
    if (!arrived(order_tag, ranks)) {
        return std::nullopt;
    }
    Order order;
    MPI_Recv(&order, sizeof order, MPI_BYTE, 0, order_tag, ranks.native(), MPI_STATUS_IGNORE);
    return order;
}

Dispatcher::Dispatcher(std::deque<IndexRange> tasks, Communicator ranks, int team_size)
    : ranks_(std::move(ranks)),
      team_size_(team_size),
      teams_(ranks_.size() / team_size),
      tasks_(std::move(tasks)),
      last_served_(wall_seconds()) {
    for (const IndexRange& range : tasks_) {
        remaining_ += range.size();
    }
}

std::vector<Report> Dispatcher::serve() {
    std::vector<Report> reports;
    if (teams_ == 1) {
        return reports;
    }
    const double now = wall_seconds();
    const double absence = now - std::exchange(last_served_, now);
    while (const auto status = arrived(report_tag, ranks_)) {
        const Report& report = reports.emplace_back(receive_report(*status, ranks_));
        if (report.returned.size() > 0) {
            tasks_.push_front(report.returned);
            remaining_ += report.returned.size();
            // More slow tasks may follow, which must not all go to the next team that asks.
            largest_batch_ = 1;
        }
        if (report.wanted > 0) {
            waiting_.push_back({status->MPI_SOURCE, report.wanted});
        }
        if (!report.stop_reason.empty()) {
            stop();
        }
    }
    for (; !waiting_.empty() && remaining_ > 0 && !stopped_; waiting_.pop_front()) {
        const auto [leader, wanted] = waiting_.front();
        const auto granted =
            static_cast<std::int64_t>(std::min(largest_batch_, static_cast<double>(wanted)));
        tell(leader, {Order::Kind::work, take(granted), absence});
        largest_batch_ *= 1 + 1.0 / teams_;
    }
    return reports;
}

IndexRange Dispatcher::take(std::int64_t wanted) {
    if (remaining_ == 0 || stopped_) {
        return {};
    }
    IndexRange& first = tasks_.front();
    const std::int64_t fair_share = std::max<std::int64_t>(1, remaining_ / (2 * teams_));
    const IndexRange taken{first.begin, first.begin + std::min({wanted, fair_share, first.size()})};
    remaining_ -= taken.size();
    first.begin = taken.end;
    if (first.size() == 0) {
        tasks_.pop_front();
    }
    return taken;
}

void Dispatcher::stop() {
    if (!std::exchange(stopped_, true)) {
        tell_all({Order::Kind::stop});
    }
}

void Dispatcher::tell(int leader, const Order& order) const {
    MPI_Send(&order, sizeof order, MPI_BYTE, leader, order_tag, ranks_.native());
}

void Dispatcher::tell_all(const Order& order) const {
    for (int team = 1; team < teams_; ++team) {
        tell(team * team_size_, order);
    }
}

}  // namespace morphogen
