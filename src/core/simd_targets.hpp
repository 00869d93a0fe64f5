#pragma once

// Include this before Highway, in every file that dispatches. They must all have the same targets,
// because unoptimised builds share one function that picks among them.

// Vectors whose length is unknown when compiling cannot be kept in classes or arrays. Processors
// that have them use their fixed-length ones.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
