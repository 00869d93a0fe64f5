#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/communicator.hpp"
#include "core/snapshot.hpp"

namespace morphogen {

/// Points in a plane and straight lines between them, of which every rank holds all.
class LineDrawing {
public:
    void add_point(double x, double y) {
        for (const double coordinate : {x, y, 0.0}) {
            points_.push_back(coordinate);
        }
    }
    /// Points count from 0, in the order in which they were added.
    void add_line(std::int64_t from, std::int64_t to) {
        ends_.push_back(static_cast<std::int32_t>(from));
        ends_.push_back(static_cast<std::int32_t>(to));
    }
    /// With a value for each point.
    void add_field(std::string name, std::vector<double> values) {
        fields_.emplace_back(std::move(name), std::move(values));
    }

    /// The root shows all of it, and the other ranks nothing. It is empty afterwards.
    Snapshot take_snapshot(const Communicator& ranks);

private:
    std::vector<double> points_;
    std::vector<std::int32_t> ends_;
    std::vector<std::pair<std::string, std::vector<double>>> fields_;
};

}  // namespace morphogen
