using EpiGen.Members;

namespace EpiGen.Native;

/// <summary>What a C handle stands for: a model's values as they were last set, and a simulation of it.</summary>
internal sealed class NativeRun(IModel model, SolverOptions? options)
{
    readonly TrajectoryBuffer buffer = new();
    readonly Dictionary<string, (int Member, int Element)> statePlaces = [];

    // Nothing starts before it is needed, so a model may have defaults that must be replaced first.
    RunDriver? running, recording;
    ModelShape? shape, shapeOfStatePlaces;
    bool isSetSinceStart;

    /// <summary>The columns that the values give. An axis may be computed from a parameter.</summary>
    public ModelShape Shape => shape ??= new BoundModel(model).Layout.Shape;

    public double Time => Running.Time;

    RunDriver Running => running ??= new RunDriver(model, options);

    public double Get(string name) => MemberPath.ParseNumber(model, name).GetNumber(model);

    public void Set(string name, double value) => Take(MemberPath.ParseNumber(model, name).SetNumber(model, value));

    public void SetSojourn(string name, string text) =>
        Replace(name, "waiting time", (Sojourn _) => Sojourn.Parse(text));

    public void SetSeries(string name, double[] times, double[] values) => Replace(name, "series", (Series old) =>
        old.IsLinear ? Series.Linear(times, values) : Series.Steps(times, values));

    public void Restart()
    {
        Running.Restart(model);
        isSetSinceStart = false;
    }

    public void Change()
    {
        Running.Change(model);
        isSetSinceStart = false;
    }

    public void AdvanceTo(double time)
    {
        if (isSetSinceStart)
        {
            throw new ModelException(
                "Values were set after the run began. Call change to go on with them, or restart to begin with them.");
        }

        Running.AdvanceTo(time);
    }

    public double Read(string name)
    {
        ModelShape now = Running.Shape;
        if (shapeOfStatePlaces != now)
        {
            statePlaces.Clear();
            shapeOfStatePlaces = now;
        }

        if (!statePlaces.TryGetValue(name, out (int Member, int Element) place))
        {
            statePlaces[name] = place = now.Locate(FindStateColumn(now, name));
        }

        int column = now.ColumnOf(place.Member) + place.Element;
        return now.IsOutput(column) ? Running.Output(place.Member)[place.Element] : Running.Compartments[column];
    }

    public void ReadState(Span<double> values)
    {
        ModelShape now = Running.Shape;
        RequireRoom(values.Length, now.FirstFlowColumn);
        Running.Compartments.CopyTo(values);
        foreach (int output in now.Outputs)
        {
            Running.Output(output).CopyTo(values[now.ColumnOf(output)..]);
        }
    }

    /// <summary>Runs the values from their start, on a solver of its own, and writes a row for each time.</summary>
    public void Simulate(double[] times, Span<double> values)
    {
        recording?.Restart(model);
        recording ??= new RunDriver(model, options);
        int columns = recording.Shape.ColumnCount;
        RequireRoom(values.Length, (long)times.Length * columns);
        recording.Record(times, buffer, Extras.All, CancellationToken.None);
        for (int row = 0; row < times.Length; row++)
        {
            buffer.Read(row, values.Slice(row * columns, columns));
        }
    }

    static int FindStateColumn(ModelShape shape, string name) => shape.FindColumns(name) switch
    {
        [int flow, ..] when flow >= shape.FirstFlowColumn => throw new ModelException(
            $"{name} is a flow, which has a total only between two times. Use simulate, or declare an [Output]."),
        [int column] => column,
        [int first, ..] => throw new ModelException(
            $"{name} is an array. Name one element, such as {shape.NameOf(first)}."),
        _ => throw new ModelException($"{name} has no elements."),
    };

    // A longer array is refused too: its owner would take the rows to be wider than they are.
    static void RequireRoom(int count, long needed)
    {
        if (count != needed)
        {
            throw new ModelException(Text.Of($"The array has {count} values, but must have {needed}."));
        }
    }

    void Replace<TValue>(string name, string kind, Func<TValue, TValue> replace)
        where TValue : notnull
    {
        var path = MemberPath.Parse(model, name);
        Take(path.GetValue(model) is TValue old && path.Part is null
            ? path.SetValue(model, replace(old))
            : throw new ModelException($"{name} is not a single {kind}. Name a parameter, or an element, that is."));
    }

    void Take(IModel changed) => (model, shape, isSetSinceStart) = (changed, null, running is not null);
}
