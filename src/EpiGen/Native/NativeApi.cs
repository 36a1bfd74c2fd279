using System.Collections.Concurrent;
using static EpiGen.Native.CMemory;

namespace EpiGen.Native;

/// <summary>
/// The functions that one model's generated exports forward to; its C header describes them. Each returns 0, or 1 where
/// the computation failed, or 2 for bad input. None throws, since an exception that reaches C ends the process.
/// </summary>
/// <param name="createModel">Makes an instance with the default values.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class NativeApi(Func<IModel> createModel)
{
    // A handle is a number that is never used again, not an address, so a stale one cannot reach another run.
    static long lastHandle;

    readonly ConcurrentDictionary<nint, NativeRun> runs = [];

    /// <summary>The message of this thread's last failed call.</summary>
    public static nint LastError() => Message;

    /// <summary>Makes a handle. A tolerance of 0 is the default one.</summary>
    public int Create(double tolerance, nint run) => Guard(() =>
    {
        At<nint>(run, nameof(run)) = 0;
        NativeRun created = new(createModel(), tolerance == 0 ? null : new() { Tolerance = tolerance });
        nint handle = checked((nint)Interlocked.Increment(ref lastHandle));
        runs[handle] = created;
        At<nint>(run, nameof(run)) = handle;
    });

    /// <summary>Ends a handle.</summary>
    public int Destroy(nint run) => Guard(() => _ = runs.TryRemove(run, out NativeRun? _) ? run : throw NoSuchRun(run));

    /// <summary>Gets one of the model's numbers.</summary>
    public int Get(nint run, nint name, nint value) => With(run, (name, value), static (run, c) =>
        At<double>(c.value, nameof(value)) = run.Get(StringAt(c.name, nameof(name))));

    /// <summary>Sets one of the model's numbers.</summary>
    public int Set(nint run, nint name, double value) => With(run, (name, value), static (run, c) =>
        run.Set(StringAt(c.name, nameof(name)), c.value));

    /// <summary>Sets a waiting time from its text.</summary>
    public int SetSojourn(nint run, nint name, nint text) => With(run, (name, text), static (run, c) =>
        run.SetSojourn(StringAt(c.name, nameof(name)), StringAt(c.text, nameof(text))));

    /// <summary>Sets the points of a series.</summary>
    public int SetSeries(nint run, nint name, nint times, nint values, int count) =>
        With(run, (name, times, values, count), static (run, c) => run.SetSeries(
            StringAt(c.name, nameof(name)),
            NumbersAt(c.times, c.count, nameof(times)).ToArray(),
            NumbersAt(c.values, c.count, nameof(values)).ToArray()));

    /// <summary>Goes back to the start, with the values as set.</summary>
    public int Restart(nint run) => With(run, 0, static (run, _) => run.Restart());

    /// <summary>Goes on with the values as set.</summary>
    public int Change(nint run) => With(run, 0, static (run, _) => run.Change());

    /// <summary>Runs on to a clock time.</summary>
    public int AdvanceTo(nint run, double time) => With(run, time, static (run, time) => run.AdvanceTo(time));

    /// <summary>Reads the clock.</summary>
    public int Time(nint run, nint time) => With(run, time, static (run, time) =>
        At<double>(time, nameof(time)) = run.Time);

    /// <summary>Reads one compartment or output.</summary>
    public int Read(nint run, nint name, nint value) => With(run, (name, value), static (run, c) =>
        At<double>(c.value, nameof(value)) = run.Read(StringAt(c.name, nameof(name))));

    /// <summary>Reads all compartments and outputs.</summary>
    public int ReadState(nint run, nint values, int count) => With(run, (values, count), static (run, c) =>
        run.ReadState(NumbersAt(c.values, c.count, nameof(values))));

    /// <summary>Writes a whole run, a row for each time.</summary>
    public int Simulate(nint run, nint times, int rows, nint values, int count) =>
        With(run, (times, rows, values, count), static (run, c) => run.Simulate(
            NumbersAt(c.times, c.rows, nameof(times)).ToArray(), NumbersAt(c.values, c.count, nameof(values))));

    /// <summary>Counts the compartments and outputs.</summary>
    public int StateCount(nint run, nint count) => With(run, count, static (run, count) =>
        At<int>(count, nameof(count)) = run.Shape.FirstFlowColumn);

    /// <summary>Counts the compartments, outputs and flows.</summary>
    public int ColumnCount(nint run, nint count) => With(run, count, static (run, count) =>
        At<int>(count, nameof(count)) = run.Shape.ColumnCount);

    /// <summary>Names a column.</summary>
    public int ColumnName(nint run, int column, nint name) => With(run, (column, name), static (run, c) =>
        At<nint>(c.name, nameof(name)) = Keep(NameOf(run.Shape, c.column)));

    static string NameOf(ModelShape shape, int column) => column >= 0 && column < shape.ColumnCount
        ? shape.NameOf(column)
        : throw new ModelException(
            Text.Of($"There is no column {column}. They run from 0 to {shape.ColumnCount - 1}."));

    static ModelException NoSuchRun(nint handle) => new(handle == 0
        ? "The handle is NULL. Get one from create."
        : "The handle has been destroyed, or is not from this model's create.");

    static int Guard(Action call) => Guard(call, static call => call());

    // Arguments travel as a value, where a closure would allocate at each step of a caller's loop.
    static int Guard<TArguments>(TArguments arguments, Action<TArguments> call)
    {
        try
        {
            call(arguments);
            return 0;
        }
        catch (Exception failure)
        {
            SetMessage(failure.Message);
            return failure is ModelException ? 2 : 1;
        }
    }

    int With<TArguments>(nint handle, TArguments arguments, Action<NativeRun, TArguments> call) =>
        Guard((runs, handle, arguments, call), static c =>
        {
            NativeRun run = c.runs.TryGetValue(c.handle, out NativeRun? found) ? found : throw NoSuchRun(c.handle);
            lock (run)
            {
                c.call(run, c.arguments);
            }
        });
}
