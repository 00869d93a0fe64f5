#pragma once

#include <optional>
#include <vector>

#include "mesh/pictures/outline.hpp"

namespace morphogen {

/// Nearly square boxes that cover a picture. Lengths are in pixels.
struct BoxGrid {
    Point size;
    int columns = 1;
    int rows = 1;

    Point node(int column, int row) const {
        return {size.x * column / columns, size.y * row / rows, 0};
    }
    double spacing() const { return std::min(size.x / columns, size.y / rows); }
    std::size_t box_count() const { return static_cast<std::size_t>(columns) * rows; }
    /// Those of the nearest box, for a point outside.
    int column_of(const Point& point) const {
        return std::clamp(static_cast<int>(point.x / size.x * columns), 0, columns - 1);
    }
    int row_of(const Point& point) const {
        return std::clamp(static_cast<int>(point.y / size.y * rows), 0, rows - 1);
    }

    /// Calls `visit` with the number of the point's box, and of those up to `reach` boxes away.
    template <class Visit>
    void for_boxes_near(const Point& point, int reach, const Visit& visit) const {
        const int first_column = std::max(column_of(point) - reach, 0);
        const int last_column = std::min(column_of(point) + reach, columns - 1);
        const int last_row = std::min(row_of(point) + reach, rows - 1);
        for (int row = std::max(row_of(point) - reach, 0); row <= last_row; ++row) {
            for (int column = first_column; column <= last_column; ++column) {
                visit(static_cast<std::size_t>(row) * columns + column);
            }
        }
    }
};

/// An outline whose segments are sorted into the boxes of a grid, to be found quickly.
class OutlineOnGrid {
public:
    struct Nearest {
        Point position;
        int loop = 0;
    };

    OutlineOnGrid(std::vector<Loop> loops, const BoxGrid& grid);

    const std::vector<Loop>& loops() const { return loops_; }
    const BoxGrid& grid() const { return grid_; }

    bool encloses(const Point& point) const;
    /// The nearest point of the outline, if that passes within about two boxes.
    std::optional<Nearest> nearest(const Point& point) const;

private:
    struct Segment {
        Point from;
        Point to;
        int loop = 0;
    };

    void add(const Segment& segment);

    std::vector<Loop> loops_;
    BoxGrid grid_;
    std::vector<Segment> segments_;
    std::vector<std::vector<int>> in_box_;
    std::vector<std::vector<int>> in_row_;
};

}  // namespace morphogen
