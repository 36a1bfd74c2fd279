using System.Runtime.InteropServices;

namespace EpiGen.Contract;

// Takes in an instance's values, and refuses bad ones by name.
public sealed partial class ModelLayout
{
    const double ShareRounding = 1e-12;

    /// <summary>Sets an axis, and returns its size.</summary>
    public int Axis(int member, Axis? axis)
    {
        Shape = Shape.With(member, axis ?? throw Unset(member));
        return axis.Count;
    }

    /// <summary>Sets the start time.</summary>
    public void Clock(int member, double start)
    {
        Check(member, 0, start);
        StartTime = start;
    }

    /// <summary>Gives a compartment the next slot. Compartments come in order of declaration.</summary>
    public void Compartment(int member, double initial) => AddCompartment(member, [initial]);

    /// <summary>Gives a compartment over one axis the next slots.</summary>
    public void Compartment(int member, double[]? initial) => AddCompartment(member, Sized(member, initial));

    /// <summary>Gives a compartment over two axes the next slots, row by row.</summary>
    public void Compartment(int member, double[,]? initial) => AddCompartment(member, Sized(member, initial));

    /// <summary>Checks a parameter against its bounds.</summary>
    public void Parameter(int member, double value) => Check(member, 0, value);

    /// <summary>Checks a parameter against its axis, if it has one, and its bounds.</summary>
    public void Parameter(int member, double[]? values) => CheckEach(member, Sized(member, values));

    /// <summary>Checks a parameter against its axes, if it has them, and its bounds.</summary>
    public void Parameter(int member, double[,]? values) => CheckEach(member, Sized(member, values));

    /// <summary>Checks that a sojourn is set, and its mean against the bounds.</summary>
    public void Parameter(int member, Sojourn value) => Check(member, 0, value);

    /// <summary>Checks sojourns against their axis, and their means against the bounds.</summary>
    public void Parameter(int member, Sojourn[]? values)
    {
        ReadOnlySpan<Sojourn> sojourns = Sized(member, values);
        for (int element = 0; element < sojourns.Length; element++)
        {
            Check(member, element, sojourns[element]);
        }
    }

    /// <summary>Checks that a series is set, and its values against the bounds.</summary>
    public void Parameter(int member, Series? value) => CheckEach(member, (value ?? throw Unset(member)).Values);

    /// <summary>Checks a share of the flow <paramref name="member"/>, or the rest, that depends only on parameters.</summary>
    public void ConstantShare(int member, double share)
    {
        if (!IsShare(share))
        {
            throw new ModelException(DescribeBadShare(member, share));
        }
    }

    internal static bool IsShare(double share) => share is >= -ShareRounding and <= 1 + ShareRounding;

    internal string DescribeBadShare(int member, double share) => Text.Of(
        $"The shares of {Info.Members[member].Name} must each lie from 0 to 1 and sum to 1, but one comes to {share:G6}.");

    static void RequireSojourn(string name, Sojourn sojourn)
    {
        if (sojourn.IsDefault)
        {
            throw new ModelException($"{name} has no waiting time. Give it one, such as Sojourn.Exponential(mean: 5).");
        }
    }

    void AddCompartment(int member, ReadOnlySpan<double> initial)
    {
        firstSlots[member] = Initial.Count;
        for (int element = 0; element < initial.Length; element++)
        {
            double value = initial[element];
            if (!double.IsFinite(value) || value < 0)
            {
                throw Refusal(member, element, value, "an initial value must be finite and not negative");
            }

            Initial.Add(value);
        }
    }

    void CheckEach(int member, ReadOnlySpan<double> values)
    {
        for (int element = 0; element < values.Length; element++)
        {
            Check(member, element, values[element]);
        }
    }

    void Check(int member, int element, Sojourn sojourn)
    {
        ModelMember declared = Shape.Member(member);
        RequireSojourn(declared.Name, sojourn);
        if (declared.Min > 0 || declared.Max < double.PositiveInfinity)
        {
            Check(member, element, sojourn.Mean);
        }
    }

    void Check(int member, int element, double value)
    {
        ModelMember declared = Shape.Member(member);
        if (!(value >= declared.Min && value <= declared.Max) || (declared.Kind == MemberKind.Time && double.IsInfinity(value)))
        {
            throw Refusal(member, element, value, value < declared.Min ? Text.Of($"must be at least {declared.Min}")
                : value > declared.Max ? Text.Of($"must be at most {declared.Max}")
                : "must be a finite number");
        }
    }

    ReadOnlySpan<T> Sized<T>(int member, T[]? values)
    {
        CheckLength(member, 0, (values ?? throw Unset(member)).Length, "values");
        return values;
    }

    ReadOnlySpan<double> Sized(int member, double[,]? values)
    {
        CheckLength(member, 0, (values ?? throw Unset(member)).GetLength(0), "rows");
        CheckLength(member, 1, values.GetLength(1), "columns");
        return values.Length == 0 ? [] : MemoryMarshal.CreateReadOnlySpan(ref values[0, 0], values.Length);
    }

    void CheckLength(int member, int dimension, int length, string what)
    {
        ModelMember declared = Shape.Member(member);
        if (dimension < declared.Axes.Count && Shape.AxisOf(member, dimension) is { } axis && axis.Count != length)
        {
            string axisName = Info.Members[declared.Axes[dimension]].Name;
            throw new ModelException($"{declared.Name} has {length} {what}, but its axis {axisName} has {axis.Count} groups.");
        }
    }

    ModelException Refusal(int member, int element, double value, string rule) =>
        new(Text.Of($"{Shape.NameOf(member, element)} is {value}, but {rule}."));

    ModelException Unset(int member) => new($"{Info.Members[member].Name} is null. Give it a value.");
}
