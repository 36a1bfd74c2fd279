namespace EpiGen.Generator.Checking;

/// <summary>Holds default arrays and constant indices to the axes whose sizes are written out.</summary>
internal sealed class AxisChecks(ModelGraph model, Defaults defaults, Findings findings)
{
    readonly Dictionary<Member, int?> sizes = model.OfKind(MemberKind.Axis).ToDictionary(axis => axis, defaults.SizeOf);

    public void Run()
    {
        foreach (Member member in model.Members.Where(member => !member.IsBroken))
        {
            if (member.IsInput && defaults.Of(member) is { } value)
            {
                CheckDefault(member, value);
            }

            foreach (Channel channel in member.Channels)
            {
                CheckEnd(channel.From, channel.Attribute, "From");
                CheckEnd(channel.To, channel.Attribute, "To");
            }
        }

        CheckSubscripts();
    }

    void CheckDefault(Member member, IOperation value)
    {
        int?[] lengths = value is IArrayCreationOperation creation
            ? [.. creation.DimensionSizes.Select(size => size.ConstantValue.Value as int?)]
            : [value.Elements()?.Count];
        foreach ((Member axis, int? length) in member.Axes.Zip(lengths))
        {
            // An empty array stands in for one that will be given.
            if (length > 0 && sizes[axis] is { } size && size != length)
            {
                findings.Report(Rules.ArrayOffAxis, value.Syntax.GetLocation(), member.Name, length, axis.Name, size);
            }
        }
    }

    void CheckEnd(End? end, AttributeData attribute, string side)
    {
        if (end is null)
        {
            return;
        }

        foreach (Member axis in end.Compartment.Axes.Where((axis, dimension) => IsOff(end.Subscripts[dimension], axis)))
        {
            findings.Report(Defaults.IsFixed(axis) ? Rules.IndexOffAxis : Rules.EndOffDefaultAxis,
                attribute.Location(side), attribute.Named(side)!, axis.Name, sizes[axis]!);
        }
    }

    // Only what is always evaluated counts, since a condition or a missing end may guard a subscript.
    void CheckSubscripts()
    {
        Term[] roots = [.. model.Members.Where(member => member.Channels.All(channel => channel.Exists.Number == 1))
            .SelectMany(Terms.Roots)];
        HashSet<Expr> evaluated =
            [.. Walks.Reachable(roots.Select(root => root.Value), node => !node.Branches && node.Op != Op.Hints)];
        foreach (Term term in Terms.Reachable(roots).Where(term => evaluated.Contains(term.Value)))
        {
            if (term.Operation is IArrayElementReferenceOperation or IInvocationOperation { TargetMethod.Name: "Of" }
                && term.Value.Args.FirstOrDefault(arg => arg.Op == Op.Position && IsOff(arg[0], arg[1].Member))
                    is { } position)
            {
                Member axis = position[1].Member;
                findings.Report(Rules.IndexOffAxis, term.Operation.Syntax, axis.Name, sizes[axis]!);
            }
        }
    }

    bool IsOff(Expr subscript, Member axis) =>
        sizes[axis] is { } size && ValueOf(subscript) is { } place && (place < 0 || place >= size);

    double? ValueOf(Expr index) => index.Op == Op.Count ? sizes[index.Member]
        : index.Shift is var (stem, step) ? ValueOf(stem) + step
        : index.Number;
}
