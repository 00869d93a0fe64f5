#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "fem/dual_mesh.hpp"
#include "fem/ghosts.hpp"
#include "fem/growth.hpp"
#include "fem/laplacian.hpp"
#include "fem/operators.hpp"

namespace morphogen {

/// A time, and how to take the nodes' velocity at it.
struct Instant {
    double time = 0;
    /// The velocity is the mean since this time, or the exact one if it is the same.
    std::optional<double> earlier;

    /// For when velocities do not matter.
    static Instant at(double time) { return {time, std::nullopt}; }
    static Instant moving(double time) { return {time, time}; }
    bool operator==(const Instant&) const = default;
};

/// A mesh that grows, with its finite-element matrices at one instant. Under uniform growth these
/// are assembled once and only their factors change.
class Domain {
public:
    Domain(Mesh mesh, Growth growth, Mass mass = Mass::consistent);
    Domain(const Domain&) = delete;
    Domain& operator=(const Domain&) = delete;

    /// Collective. Throws if the growth law is undefined there, or folds the mesh.
    void move_to(const Instant& instant);

    /// For driven growth.
    void drive(Move move);

    const Mesh& mesh() const { return mesh_; }
    const Growth& growth() const { return growth_; }
    /// For arrays with one value for each node.
    const Ghosts& ghosts() const { return ghosts_; }

    /// Each matrix here is to be multiplied by its factor; sizes go with the mass.
    const Operators& operators() const { return operators_; }
    double mass_factor() const { return mass_factor_; }
    double stiffness_factor() const { return stiffness_factor_; }
    double advection_factor() const { return advection_factor_; }

    /// It is built on first use. It is to be multiplied by its factor, and its mass correction
    /// divided by that.
    const Laplacian& laplacian();
    double laplacian_factor() const { return 1 / (scale_ * scale_); }
    /// This changes whenever the matrices do.
    std::int64_t assemblies() const { return assemblies_; }

    /// By how much uniform growth has multiplied the lengths of the matrices and the dual meshes.
    double scale() const { return scale_; }

    /// Numbers the parts of the boundary.
    void set_boundary_parts(std::vector<BoundaryPart> parts) { parts_ = std::move(parts); }
    /// Of such a part, or with -1 of the whole. It is built on first use, which is collective.
    const DualMesh& dual(int part);

    /// Whatever else has a value at each node and ghost; see DerivedFields.
    SpeciesColumns fields;

    std::span<const Point> points();
    Point point(int node) const;
    /// One over how much the tissue around a node (ghosts too) has stretched.
    double dilution(int node) const { return dilutions_[uniform_ ? 0 : node]; }

    /// Whether it is a curve off the x axis, or a surface off the x-y plane. Collective.
    bool is_curved() const;
    /// How many of x, y and z it takes to describe it as it is now. Collective.
    int axes() const;
    /// The size goes as this power of the scale.
    int size_power() const { return mesh_.dimension + mesh_.radial_power; }
    /// Length, area or volume. Collective.
    double size() const;
    /// The distance between nodes where the mesh is coarsest. Collective.
    double widest_spacing() const;

private:
    void rescale(const Instant& instant);
    void reassemble(const Instant& instant);
    Point velocity(const Point& start, const Instant& instant) const;
    bool is_unfolded() const;
    [[noreturn]] void refuse(double time, const std::string& cause) const;

    Mesh mesh_;
    Growth growth_;
    Growth speeds_;  ///< the derivative of the growth, if the nodes move through the tissue
    Move move_;
    bool is_driving_ = false;  ///< whether `move_` has been given
    bool uniform_;
    Operators operators_;
    std::optional<Laplacian> laplacian_;
    std::int64_t assemblies_ = 0;
    std::int64_t laplacian_assemblies_ = 0;
    std::vector<BoundaryPart> parts_;
    std::map<int, DualMesh> duals_;
    std::map<int, std::int64_t> dual_assemblies_;
    Ghosts ghosts_;
    double given_size_ = 0;  ///< before any growth
    std::vector<double> given_node_sizes_;

    Instant instant_ = Instant::at(-1);
    double scale_ = 1;
    double mass_factor_ = 1;
    double stiffness_factor_ = 1;
    double advection_factor_ = 1;
    bool points_are_current_ = false;
    bool is_curved_ = false;  ///< as it is given
    std::vector<Point> points_;
    std::vector<Point> velocities_;
    std::vector<double> dilutions_{1};
};

}  // namespace morphogen
