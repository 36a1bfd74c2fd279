namespace EpiGen.Description;

/// <summary>Holds the values of one member to what its class declares, and refuses bad ones by name.</summary>
internal readonly struct ValueChecks(ModelShape shape, int member)
{
    // Shares are typed with fewer digits than a double has.
    const double TotalRounding = 1e-9;

    ModelMember Declared => shape.Member(member);

    public static void RequireSet(string name, Sojourn sojourn)
    {
        if (sojourn.IsDefault)
        {
            throw new ModelException($"{name} has no waiting time. Give it one, such as Sojourn.Exponential(mean: 5).");
        }
    }

    public ModelException Unset() => new($"{Declared.Name} is null. Give it a value.");

    public double InBounds(double value, int element = 0)
    {
        (double min, double max) = (Declared.Min, Declared.Max);
        return value >= min && value <= max && (Declared.Kind != MemberKind.Time || double.IsFinite(value))
            ? value
            : throw Refusal(element, value, value < min ? Text.Of($"must be at least {min}")
                : value > max ? Text.Of($"must be at most {max}")
                : "must be a finite number");
    }

    public void InBounds(ReadOnlySpan<double> values)
    {
        for (int element = 0; element < values.Length; element++)
        {
            InBounds(values[element], element);
        }
    }

    public void InBounds(ReadOnlySpan<Sojourn> sojourns)
    {
        for (int element = 0; element < sojourns.Length; element++)
        {
            RequireSet(Declared.Name, sojourns[element]);
            if (Declared.Min > 0 || Declared.Max < double.PositiveInfinity)
            {
                InBounds(sojourns[element].Mean, element);
            }
        }
    }

    public void AreSizes(ReadOnlySpan<double> values)
    {
        for (int element = 0; element < values.Length; element++)
        {
            if (!double.IsFinite(values[element]) || values[element] < 0)
            {
                throw Refusal(element, values[element], "an initial value must be finite and not negative");
            }
        }
    }

    public void SumsToOne(double total)
    {
        if (!(Math.Abs(total - 1) <= TotalRounding))
        {
            throw new ModelException(Text.Of(
                $"The shares of {Declared.Name} must sum to 1, as no end takes the rest, but sum to {total:G10}."));
        }
    }

    public ReadOnlySpan<T> Sized<T>(T[]? values)
    {
        RequireLength(0, (values ?? throw Unset()).Length, "values");
        return values;
    }

    public ReadOnlySpan<double> Sized(double[,]? values)
    {
        RequireLength(0, (values ?? throw Unset()).GetLength(0), "rows");
        RequireLength(1, values.GetLength(1), "columns");
        return values.Length == 0 ? [] : MemoryMarshal.CreateReadOnlySpan(ref values[0, 0], values.Length);
    }

    void RequireLength(int dimension, int length, string what)
    {
        if (shape.AxisOf(member, dimension) is { } axis && axis.Count != length)
        {
            throw new ModelException($"{Declared.Name} has {length} {what}, "
                + $"but its axis {shape.Member(Declared.Axes[dimension]).Name} has {axis.Count} groups.");
        }
    }

    ModelException Refusal(int element, double value, string rule) =>
        new(Text.Of($"{shape.NameOf(member, element)} is {value}, but {rule}."));
}
