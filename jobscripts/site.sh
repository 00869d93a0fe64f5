# shellcheck shell=bash disable=SC2034
# What differs from cluster to cluster. The job scripts read nothing else about yours.
# Give the account and partition to sbatch, or export SBATCH_ACCOUNT and SBATCH_PARTITION.

# module load gcc openmpi petsc hdf5

# The program: that of this checkout or installation, or else the one on PATH.
morphogen=${MORPHOGEN:-$jobscripts/../build/bin/morphogen}
[[ -x $morphogen ]] || morphogen=$jobscripts/../../../bin/morphogen
[[ -x $morphogen ]] || morphogen=morphogen

# What starts the ranks. It must take -n COUNT, and pass SIGUSR1 on. `mpirun` works too.
read -ra launcher <<<"${MORPHOGEN_LAUNCHER:-srun --mpi=pmix}"

# The X server that each rank renders on. Leave it empty if ParaView has EGL or OSMesa.
display=(Xvfb -screen 0 1920x1440x24)
