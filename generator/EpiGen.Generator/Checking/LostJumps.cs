namespace EpiGen.Generator.Checking;

/// <summary>
/// Warns where <c>Flow.Of</c> is scaled or summed outside a delay, although its flow can move many at one instant.
/// Each flow has a distance from doing so: how many of the model's defaults would have to be set otherwise.
/// </summary>
internal sealed class LostJumps(ModelGraph model, Bodies bodies, Defaults defaults)
{
    // Nearly any sojourn can jump after two settings, a fixed wait and an initial value, so those stay silent.
    const int AsWritten = 0, OneSetting = 1, Remote = 2;

    readonly Dictionary<Member, int> distances = [];

    public void Check(Findings findings)
    {
        if (!model.Nodes().Exists(node => node.Op == Op.FlowOf))
        {
            return;
        }

        MeasureDistances();
        foreach (Member member in model.Members.Where(CountsFlows))
        {
            if (LinearParts(member.Body!.Value, throughDelays: false)
                .FirstOrDefault(node => node.Op == Op.FlowOf && DistanceOf(node.Member) < Remote) is { } use)
            {
                findings.Report(
                    Rules.LosesJumps, member.LocationOf(member.Body.Operation), member.Name, use.Member.Name);
            }
        }
    }

    // An output that only names a flow asks for the number per time, and gets it.
    static bool CountsFlows(Member member) => member.Kind is MemberKind.Flow or MemberKind.Rate
        || member is { Kind: MemberKind.Output, Body.Value.Op: not Op.FlowOf };

    // The parts of a value that it grows in proportion to, so that it would pass on their jumps.
    static HashSet<Expr> LinearParts(Expr value, bool throughDelays) =>
        Walks.Reachable([value]).Descend(node => node.Op switch
        {
            Op.Negate or Op.Add or Op.Subtract or Op.Multiply or Op.Sum => node.Args,
            Op.Call when node.Calls(Functions.Max) => node.Args,
            Op.Conditional => [node[1], node[2]],
            Op.Divide => [node[0]],
            Op.Delayed when throughDelays => [node[0]],
            _ => [],
        });

    static bool EndsAbruptly(IOperation operation) => operation is IInvocationOperation call
        && call.TargetMethod.ContainingType.IsLibrary("Sojourn")
        && (call.TargetMethod.Name == "Fixed" || call.Arguments.Any(argument =>
            argument is { Parameter.Name: "maxAge", Value.ConstantValue.Value: not double.PositiveInfinity }));

    static bool IsZero(IOperation value) => value.Elements()?.All(IsZero)
        ?? (value.Bare() is IArrayCreationOperation || value.Number() == 0);

    int DistanceOf(Member flow) => distances.TryGetValue(flow, out int distance) ? distance : Remote;

    // Jumps pass from flow to flow through fixed waits and lags, perhaps in a circle.
    void MeasureDistances()
    {
        Dictionary<Member, int> waits = model.Transfers
            .ToDictionary(flow => flow, flow => flow.Kind == MemberKind.Pulse ? AsWritten : ToFixedWait(flow));
        bool hasChanged = true;
        while (hasChanged)
        {
            hasChanged = false;
            foreach (Member flow in waits.Keys.Where(flow => waits[flow] < Remote))
            {
                int distance = waits[flow] + ToCohorts(flow).Append(Remote).Min();
                if (distance < DistanceOf(flow))
                {
                    (distances[flow], hasChanged) = (distance, true);
                }
            }
        }
    }

    int ToFixedWait(Member flow)
    {
        ReachedCode reach = new(model, bodies, [flow.Symbol]);
        bool IsSettableWait(Member input) => reach.Contains(input) && !Defaults.IsFixed(input)
            && ((input.Type as IArrayTypeSymbol)?.ElementType ?? input.Type).IsLibrary("Sojourn");
        return reach.Operations.Exists(EndsAbruptly) ? AsWritten
            : model.OfKind(MemberKind.Parameter).Any(IsSettableWait) ? OneSetting
            : Remote;
    }

    // The distance of each way in which many could begin a flow's wait together.
    IEnumerable<int> ToCohorts(Member flow) => flow.Kind switch
    {
        MemberKind.Pulse => [AsWritten],
        MemberKind.Sojourn => flow.Channels.Select(channel => channel.From!.Compartment).SelectMany(source => distances
            .Where(inflow => inflow.Key.Channels.Any(channel => channel.To?.Compartment == source))
            .Select(inflow => inflow.Value).Append(ToInitialCohort(source))),
        _ => LinearParts(flow.Body!.Value, throughDelays: false).Where(node => node.Op == Op.Delayed)
            .SelectMany(delay => LinearParts(delay, throughDelays: true))
            .Where(node => node.Op == Op.FlowOf).Select(node => DistanceOf(node.Member)),
    };

    int ToInitialCohort(Member compartment)
    {
        bool isEmpty = bodies.Find(compartment.Symbol) is null or (null, null)
            || (defaults.Of(compartment) is { } value && IsZero(value));
        return model.InitialAges.Exists(ages => ages.Of.Compartment == compartment) ? Remote
            : !isEmpty ? AsWritten
            : Defaults.IsFixed(compartment) ? Remote
            : OneSetting;
    }
}
