namespace EpiGen.Generator.Checking;

/// <summary>Warns of flows and rates that are unlikely to be what the modeller meant.</summary>
internal sealed class FlowChecks(ModelGraph model, TermRanges ranges, Findings findings)
{
    readonly List<Expr> nodes = model.Nodes();

    public void Run()
    {
        SizeFactors factors = new(nodes);
        foreach (Member member in model.Members.Where(member => member.IsNumericTransfer))
        {
            if (ranges[member.Body!] is { Low: < 0, High: <= 0 })
            {
                findings.Report(Rules.Negative, member.LocationOf(member.Body!.Operation), member.Name);
            }
            else
            {
                CheckSource(member, factors);
            }
        }

        CheckClocks();
        CheckWeightedExits();
    }

    void CheckSource(Member member, SizeFactors factors)
    {
        Expr body = member.Body!.Value;

        // A loss that grows with its source is crowding; a share of the state may itself vanish with the source.
        Channel? wrong = member.Channels.FirstOrDefault(channel => channel.From is { } from && member.Kind switch
        {
            MemberKind.Rate => channel.To is not null && factors.Has(body, from),
            MemberKind.Flow => !factors.Has(body, from) && new EmptySource(from).IsPositive(body)
                && !member.Channels.Any(other => other.Share?.Value.ReadsState == true),
            _ => false,
        });
        ReportSource(member.Kind == MemberKind.Rate ? Rules.RateHasSource : Rules.FlowOverdraws, wrong);
    }

    void CheckWeightedExits()
    {
        HashSet<End> weighted = [.. nodes.Where(WeightedExits.IsByAge).Select(node => End.Of(node[0]))];
        foreach (Member member in model.Members.Where(member => member.IsNumericTransfer))
        {
            ReportSource(Rules.TakesAllAges, member.Channels.Find(channel =>
                channel.From is { } from && weighted.Contains(from) && WeightedExits.CountsLeavers(member, from)));
        }
    }

    void CheckClocks()
    {
        // An exponential wait has no memory to lose.
        ILookup<Member, End> timed = model.Channels
            .Where(channel => channel.Member
                is { Kind: MemberKind.Sojourn, Body.Value.Tag: not Code { Source: "Exponential" or "Never" } })
            .Select(channel => channel.From!)
            .Concat(nodes.Where(node => node.Op == Op.Weighted).Select(node => End.Of(node[0])))
            .ToLookup(end => end.Compartment);
        foreach (Channel channel in model.Channels)
        {
            if (channel is { Member.Kind: MemberKind.Rate or MemberKind.Flow, From: { } from }
                && from.Compartment == channel.To?.Compartment
                && timed[from.Compartment].Any(end => end.Equals(from) || end.IsGeneral))
            {
                ReportSource(Rules.RestartsClock, channel);
            }
        }
    }

    void ReportSource(DiagnosticDescriptor rule, Channel? wrong)
    {
        if (wrong is not null)
        {
            findings.Report(rule, wrong.Attribute.Location(), wrong.Member.Name, wrong.From!.Compartment.Name);
        }
    }
}
