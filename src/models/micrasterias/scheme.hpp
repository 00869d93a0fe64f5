#pragma once

#include "models/micrasterias/outline.hpp"

namespace morphogen::micrasterias {

/// A way of solving the model. All that it must remember is in the outline.
class Scheme {
public:
    virtual ~Scheme() = default;

    /// Takes the outline through the model's step of this number, counted from 0.
    virtual void advance(Outline& outline, std::int64_t step) = 0;

    /// Whether a linear solver of the user's choice has failed, and a direct one taken over.
    virtual bool has_fallen_back() const { return false; }
};

}  // namespace morphogen::micrasterias
