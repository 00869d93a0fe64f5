// Every call to ParaView is in this file. It goes through vtkInSituInitializationHelper, because
// Debian ships no Catalyst 2 library.

#include <dlfcn.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkIdTypeArray.h>
#include <vtkImageData.h>
#include <vtkInSituInitializationHelper.h>
#include <vtkInSituPipelinePython.h>
#include <vtkLogger.h>
#include <vtkObjectFactory.h>
#include <vtkOutputWindow.h>
#include <vtkPVTrivialProducer.h>
#include <vtkPartitionedDataSet.h>
#include <vtkPointData.h>
#include <vtkPythonInterpreter.h>
#include <vtkRenderWindow.h>
#include <vtkSMProxyManager.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <utility>

#include "insitu/bridge.hpp"

namespace morphogen {
namespace {

using Helper = vtkInSituInitializationHelper;

/// Python's tracebacks and ParaView's errors, since they were last taken.
std::string complaints;

class ComplaintWindow : public vtkOutputWindow {
public:
    static ComplaintWindow* New();

    void DisplayText(const char* text) override {
        if (GetCurrentMessageType() == MESSAGE_TYPE_TEXT) {
            std::fputs(text, stdout);
        } else {
            complaints += text;
        }
    }
};
vtkStandardNewMacro(ComplaintWindow);

/// ParaView keeps to itself whether a script failed, and just skips it from then on.
class Pipeline : public vtkInSituPipelinePython {
public:
    static Pipeline* New();

    bool Initialize() override {
        return watched([&] { return vtkInSituPipelinePython::Initialize(); });
    }
    bool Execute(int step, double time) override {
        return !executes || watched([&] { return vtkInSituPipelinePython::Execute(step, time); });
    }

    bool executes = false;
    bool is_dropped = false;
    std::string failure;

private:
    template <class Work>
    bool watched(const Work& work) {
        complaints.clear();
        const bool succeeded = work();
        if (succeeded) {
            std::fputs(complaints.c_str(), stderr);
        } else {
            failure = complaints.empty() ? "ParaView gave no reason" : complaints;
        }
        return succeeded;
    }
};
vtkStandardNewMacro(Pipeline);

/// A copy, since a live client may look at it after the model has moved on.
vtkSmartPointer<vtkDataArray> copy_of(const Field& field, std::int64_t rows, std::int64_t columns,
                                      std::int64_t stride) {
    constexpr std::array types{VTK_TYPE_UINT8, VTK_TYPE_INT32, VTK_TYPE_INT64, VTK_TYPE_FLOAT64};
    auto copy = vtk::TakeSmartPointer(
        vtkDataArray::CreateDataArray(types.at(static_cast<std::size_t>(field.values.type()))));
    copy->SetName(field.name.c_str());
    copy->SetNumberOfTuples(rows * columns);
    const std::size_t width = bytes_per_element(field.values.type());
    for (std::int64_t row = 0; row < rows && columns > 0; ++row) {
        std::memcpy(copy->GetVoidPointer(row * columns),
                    &field.values.bytes()[row * stride * width], columns * width);
    }
    return copy;
}

/// Each site is a cell, so the ranks' pieces meet without a gap or an overlap.
vtkSmartPointer<vtkDataSet> convert(const ImagePiece& piece, const std::vector<Field>& fields) {
    const Block& block = piece.block;
    if (block.rows.size() == 0 || block.columns.size() == 0) {
        return nullptr;
    }
    vtkNew<vtkImageData> image;
    image->SetExtent(static_cast<int>(block.columns.begin), static_cast<int>(block.columns.end),
                     static_cast<int>(block.rows.begin), static_cast<int>(block.rows.end), 0, 0);
    image->SetOrigin(piece.origin[0] - piece.spacing / 2, piece.origin[1] - piece.spacing / 2, 0);
    image->SetSpacing(piece.spacing, piece.spacing, piece.spacing);
    for (const Field& field : fields) {
        image->GetCellData()->AddArray(
            copy_of(field, block.rows.size(), block.columns.size(), block.stride()));
    }
    return image.Get();
}

template <class Id>
vtkSmartPointer<vtkIdTypeArray> as_ids(const Array& numbers, const char* name) {
    vtkNew<vtkIdTypeArray> ids;
    ids->SetName(name);
    ids->SetNumberOfTuples(std::ssize(numbers));
    std::copy_n(numbers.as<Id>().begin(), numbers.size(), ids->GetPointer(0));
    return ids.Get();
}

void add_points(vtkUnstructuredGrid& grid, const MeshPiece& piece) {
    const std::int64_t count = std::ssize(piece.point_ids);
    vtkNew<vtkDoubleArray> coordinates;
    coordinates->SetNumberOfComponents(3);
    coordinates->SetNumberOfTuples(count);
    std::copy_n(piece.points.as<double>().begin(), 3 * count, coordinates->GetPointer(0));
    vtkNew<vtkPoints> points;
    points->SetData(coordinates);
    grid.SetPoints(points);

    vtkNew<vtkUnsignedCharArray> ghosts;
    ghosts->SetName(vtkDataSetAttributes::GhostArrayName());
    for (std::int64_t point = 0; point < count; ++point) {
        ghosts->InsertNextValue(point < piece.owned_points ? 0
                                                           : vtkDataSetAttributes::DUPLICATEPOINT);
    }
    grid.GetPointData()->AddArray(ghosts);
    grid.GetPointData()->SetGlobalIds(as_ids<std::int64_t>(piece.point_ids, "point_id"));
}

vtkSmartPointer<vtkDataSet> convert(const MeshPiece& piece, const std::vector<Field>& fields) {
    constexpr std::array cell_types{VTK_VERTEX, VTK_LINE, VTK_TRIANGLE, VTK_TETRA};
    vtkNew<vtkUnstructuredGrid> grid;
    add_points(*grid, piece);
    vtkNew<vtkCellArray> cells;
    cells->SetData(piece.points_per_cell, as_ids<std::int32_t>(piece.cells, "corners"));
    grid->SetCells(cell_types.at(piece.points_per_cell - 1), cells);
    grid->GetCellData()->SetGlobalIds(as_ids<std::int64_t>(piece.cell_ids, "cell_id"));
    for (const Field& field : fields) {
        if (field.on == Field::On::points) {
            grid->GetPointData()->AddArray(copy_of(field, 1, std::ssize(piece.point_ids), 0));
        } else {
            grid->GetCellData()->AddArray(copy_of(field, 1, std::ssize(piece.cell_ids), 0));
        }
    }
    return grid.Get();
}

/// ParaView 6 also asks where else to look for Python modules.
template <class Engine = Helper>
void start_paraview(vtkTypeUInt64 ranks) {
    if constexpr (requires { Engine::Initialize(ranks); }) {
        Engine::Initialize(ranks);
    } else {
        Engine::Initialize(ranks, {});
    }
}

/// From ParaView 5.12 on, a pipeline is only sure to run if it is asked for by name.
template <class Script>
void execute_all(const std::vector<vtkSmartPointer<Script>>& pipelines, int step, double time) {
    if constexpr (requires(Script script) { script.SetName(""); }) {
        std::vector<std::string> names;
        for (const auto& pipeline : pipelines) {
            names.push_back("pipeline" + std::to_string(names.size()));
            pipeline->SetName(names.back().c_str());
        }
        Helper::ExecutePipelines(step, time, names);
    } else {
        Helper::ExecutePipelines(step, time);
    }
}

class ParaViewBridge : public Bridge {
public:
    explicit ParaViewBridge(MPI_Comm ranks) {
        start_paraview(MPI_Comm_c2f(ranks));
        // Otherwise every frame logs that steering, which needs Catalyst 2, is not available.
        vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
        // With no listener at all, ParaView's Python logging breaks.
        vtkLogger::AddCallback(
            "ignore", [](void*, const vtkLogger::Message&) {}, nullptr, vtkLogger::VERBOSITY_INFO);
        vtkOutputWindow::SetInstance(vtkNew<ComplaintWindow>());
        auto* proxies = vtkSMProxyManager::GetProxyManager()->GetActiveSessionProxyManager();
        producer_.TakeReference(
            vtkSMSourceProxy::SafeDownCast(proxies->NewProxy("sources", "PVTrivialProducer")));
        Helper::SetProducer("grid", producer_);
    }
    ParaViewBridge(const ParaViewBridge&) = delete;
    ParaViewBridge& operator=(const ParaViewBridge&) = delete;
    ~ParaViewBridge() override {
        pipelines_.clear();
        producer_ = nullptr;
        Helper::Finalize();
    }

    bool can_render() override {
        if (vtkNew<vtkRenderWindow>()->IsA("vtkXOpenGLRenderWindow") == 0) {
            return true;  // a build with EGL or OSMesa
        }
        auto* open = reinterpret_cast<void* (*)(const char*)>(dlsym(RTLD_DEFAULT, "XOpenDisplay"));
        // It stays open, because an X server resets whenever its last client leaves.
        return open != nullptr && open(nullptr) != nullptr;
    }

    void forbid_rendering() override {
        vtkPythonInterpreter::RunSimpleString(
            "from paraview import servermanager\n"
            "def _refuse_view(*arguments, **options):\n"
            "    raise RuntimeError('rendering needs a display; put xvfb-run -a before the "
            "command')\n"
            "servermanager._create_view = _refuse_view\n");
    }

    void add_pipeline(const std::string& script,
                      const std::vector<std::string>& arguments) override {
        vtkNew<Pipeline> pipeline;
        pipeline->SetFileName(script.c_str());
        pipeline->SetArguments(arguments);
        Helper::AddPipeline(pipeline);
        pipelines_.emplace_back(pipeline);
    }

    void drop_pipeline(std::size_t index) override { pipelines_.at(index)->is_dropped = true; }

    std::vector<std::string> process(const Snapshot& snapshot, std::int64_t step, double time,
                                     bool execute) override {
        vtkNew<vtkPartitionedDataSet> data;
        const auto mine = std::visit(
            [&](const auto& piece) { return convert(piece, snapshot.fields); }, snapshot.piece);
        if (mine != nullptr) {
            data->SetPartition(0, mine);
        }
        vtkPVTrivialProducer::SafeDownCast(producer_->GetClientSideObject())->SetOutput(data, time);
        Helper::MarkProducerModified(producer_);
        for (const auto& pipeline : pipelines_) {
            pipeline->executes = execute && !pipeline->is_dropped;
        }
        execute_all(pipelines_, static_cast<int>(step), time);

        std::vector<std::string> failures(pipelines_.size());
        std::transform(pipelines_.begin(), pipelines_.end(), failures.begin(),
                       [](const auto& pipeline) { return std::exchange(pipeline->failure, ""); });
        return failures;
    }

private:
    vtkSmartPointer<vtkSMSourceProxy> producer_;
    std::vector<vtkSmartPointer<Pipeline>> pipelines_;
};

}  // namespace
}  // namespace morphogen

extern "C" morphogen::Bridge* morphogen_open_bridge(MPI_Comm ranks) {
    return new morphogen::ParaViewBridge(ranks);
}
