using System.Runtime.InteropServices;
using EpiGen.Native;
using Gallery;

namespace EpiGen.Tests.Native;

public sealed class NativeApiTests
{
    const int Ok = 0, Failed = 1, BadInput = 2;

    readonly double[] number = Pinned<double>(1);

    static string LastError => Marshal.PtrToStringUTF8(NativeApi.LastError())!;

    [Fact]
    public void A_run_that_is_set_advanced_and_changed_equals_the_library()
    {
        (NativeApi api, nint run) = Create(new Seir());
        Assert.Equal(Ok, api.Set(run, C("beta"), 0.7));
        Assert.Equal(Ok, api.SetSojourn(run, C("Latent"), C("fixed(3)")));
        Assert.Equal(Ok, api.AdvanceTo(run, 30));
        Assert.Equal(Ok, api.Set(run, C("Beta"), 0.2));
        AssertRefused(api.AdvanceTo(run, 60), "Call change");
        Assert.Equal(Ok, api.Change(run));
        Assert.Equal(Ok, api.AdvanceTo(run, 60));

        Seir model = new() { Beta = 0.7, Latent = Sojourn.Fixed(3) };
        var simulation = model.Start();
        simulation.AdvanceTo(30, TestContext.Current.CancellationToken);
        simulation.Change(model.With("Beta", 0.2));
        simulation.AdvanceTo(60, TestContext.Current.CancellationToken);
        var state = simulation.State;

        double[] values = Pinned<double>(5);
        Assert.Equal(Ok, api.ReadState(run, At(values), values.Length));
        Assert.Equal([state.S, state.E, state.I, state.R, state.Reports], values);
        Assert.Equal(state.Reports, NumberFrom(api.Read(run, C("Reports"), At(number))));
        Assert.Equal(60, NumberFrom(api.Time(run, At(number))));
        Assert.Equal(0.2, NumberFrom(api.Get(run, C("Beta"), At(number))));

        Assert.Equal(Ok, api.Set(run, C("Infectious.Mean"), 2));
        AssertRefused(api.Change(run), "different sojourn");
        Assert.Equal(Ok, api.Restart(run));
        Assert.Equal(10, NumberFrom(api.Read(run, C("E"), At(number))));
    }

    [Fact]
    public void A_simulation_fills_named_columns_row_by_row_and_leaves_the_run_alone()
    {
        (NativeApi api, nint run) = Create(new AgeGroups());
        Trajectory expected = new AgeGroups().Simulate(at: [10, 50], null, TestContext.Current.CancellationToken);
        (int[] count, nint[] name) = (Pinned<int>(1), Pinned<nint>(1));
        Assert.Equal(Ok, api.AdvanceTo(run, 10));
        Assert.Equal(Ok, api.ColumnCount(run, At(count)));
        Assert.Equal(expected.Names.Count, count[0]);

        double[] values = Pinned<double>(2 * count[0]);
        Assert.Equal(Ok, api.Simulate(run, C(10, 50), 2, At(values), values.Length));
        for (int column = 0; column < count[0]; column++)
        {
            Assert.Equal(Ok, api.ColumnName(run, column, At(name)));
            Assert.Equal(expected[Marshal.PtrToStringUTF8(name[0])!], [values[column], values[count[0] + column]]);
        }

        Assert.Equal(expected["I[65+]"][0], NumberFrom(api.Read(run, C("I[65+]"), At(number))));
        AssertRefused(api.Read(run, C("I"), At(number)), "I[0-19]");
        AssertRefused(api.ColumnName(run, count[0], At(name)), "no column");
        AssertRefused(api.Simulate(run, C(10, 50), 2, At(values), values.Length - 1), $"must have {values.Length}");
    }

    [Fact]
    public void A_series_keeps_its_kind()
    {
        (NativeApi api, nint run) = Create(new Tank());
        Assert.Equal(Ok, api.SetSeries(run, C("Inflow"), C(0, 2), C(0, 6), 2));
        Assert.Equal(Ok, api.AdvanceTo(run, 3));
        Assert.Equal(13, NumberFrom(api.Read(run, C("X"), At(number))), 1e-9);
    }

    [Fact]
    public void Bad_input_and_failures_come_back_as_statuses()
    {
        (NativeApi api, nint run) = Create(new Seir());
        AssertRefused(api.Set(run, C("Betta"), 1), "Beta");
        AssertRefused(api.Set(run, 0, 1), "name is NULL");
        AssertRefused(api.Time(run, 0), "time is NULL");
        AssertRefused(api.SetSojourn(run, C("Beta"), C("fixed(1)")), "not a single waiting time");
        AssertRefused(api.Read(run, C("Infection"), At(number)), "is a flow");
        AssertRefused(api.ReadState(run, At(number), -1), "negative");
        AssertRefused(api.AdvanceTo(run, double.NaN), "finite");
        AssertRefused(api.Create(double.NaN, At(Pinned<nint>(1))), "Tolerance");
        Assert.Equal(Ok, api.Set(run, C("Beta"), -1));
        AssertRefused(api.Restart(run), "Beta");

        (api, run) = Create(new Tank { Growth = 1 });
        Assert.Equal(Failed, api.AdvanceTo(run, 2));
        Assert.Contains("X", LastError, StringComparison.Ordinal);
        Assert.Equal(Failed, new NativeApi(() => throw new IOException("No defaults.")).Create(0, At(Pinned<nint>(1))));
        Assert.Equal("No defaults.", LastError);
    }

    [Fact]
    public void Null_destroyed_and_foreign_handles_are_refused()
    {
        (NativeApi api, nint run) = Create(new Seir());
        AssertRefused(api.Restart(0), "NULL");
        AssertRefused(api.Restart(Create(new Seir()).Run), "not from this model");
        Assert.Equal(Ok, api.Destroy(run));
        Assert.Equal(Ok, api.Create(0, At(Pinned<nint>(1))));
        AssertRefused(api.Restart(run), "destroyed");
        AssertRefused(api.Destroy(run), "destroyed");
    }

    [Fact]
    public void A_warm_loop_allocates_nothing()
    {
        (NativeApi api, nint run) = Create(new Seir());
        double[] values = Pinned<double>(5);
        long AllocatedByARun()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            int status = api.Restart(run);
            for (int day = 1; day <= 100; day++)
            {
                status |= api.AdvanceTo(run, day) | api.ReadState(run, At(values), 5) | api.Time(run, At(number));
            }

            return status == Ok ? GC.GetAllocatedBytesForCurrentThread() - before : -1;
        }

        AllocatedByARun();
        AllocatedByARun();
        Assert.Equal(0, AllocatedByARun());
    }

    static (NativeApi Api, nint Run) Create(IModel model)
    {
        (NativeApi api, nint[] run) = (new(() => model), Pinned<nint>(1));
        Assert.Equal(Ok, api.Create(0, At(run)));
        return (api, run[0]);
    }

    static void AssertRefused(int status, string reason)
    {
        Assert.Equal(BadInput, status);
        Assert.Contains(reason, LastError, StringComparison.Ordinal);
    }

    // The handle is never freed, so the array outlives every pointer to it.
    static T[] Pinned<T>(int length) => (T[])GCHandle.Alloc(new T[length], GCHandleType.Pinned).Target!;

    static nint At<T>(T[] pinned) => Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);

    static nint C(string text) => CMemory.Keep(text);

    static nint C(params double[] numbers) => GCHandle.Alloc(numbers, GCHandleType.Pinned).AddrOfPinnedObject();

    double NumberFrom(int status)
    {
        Assert.Equal(Ok, status);
        return number[0];
    }
}

[Model]
internal sealed partial class Tank
{
    [Time] public double T { get; init; }
    [Compartment] public double X { get; init; } = 1;
    [Parameter] public double Growth { get; init; }
    [Parameter] public Series Inflow { get; init; } = Series.Linear([0], [0]);
    [Flow(To = nameof(X))] double Filling => Inflow.At(T) + Growth * X * X;
}
