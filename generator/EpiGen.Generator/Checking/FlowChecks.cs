namespace EpiGen.Generator.Checking;

/// <summary>Warns of flows and rates that are unlikely to be what the modeller meant.</summary>
internal sealed class FlowChecks(ModelGraph model, TermRanges ranges, Findings findings)
{
    readonly List<Expr> nodes = model.Nodes();

    IEnumerable<(Member Member, Channel Channel)> Channels =>
        model.Members.SelectMany(member => member.Channels.Select(channel => (member, channel)));

    public void Run()
    {
        SizeFactors factors = new(nodes);
        foreach (Member member in model.Members.Where(member => member.IsNumericTransfer))
        {
            if (ranges[member.Body!] is { Low: < 0, High: <= 0 })
            {
                findings.Report(Rules.Negative, member.Body!.Operation.Written() ?? member.Location, member.Name);
            }
            else
            {
                CheckSource(member, factors);
            }
        }

        CheckClocks();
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
        if (wrong is not null)
        {
            findings.Report(member.Kind == MemberKind.Rate ? Rules.RateHasSource : Rules.FlowOverdraws,
                wrong.Attribute.Location(), member.Name, wrong.From!.Compartment.Name);
        }
    }

    void CheckClocks()
    {
        // An exponential wait has no memory to lose.
        ILookup<Member, End> timed = Channels
            .Where(entry => entry.Member
                is { Kind: MemberKind.Sojourn, Body.Value.Tag: not Code { Source: "Exponential" or "Never" } })
            .Select(entry => entry.Channel.From!)
            .Concat(nodes.Where(node => node.Op == Op.Weighted).Select(node => End.Of(node[0])))
            .ToLookup(end => end.Compartment);
        foreach ((Member member, Channel channel) in Channels)
        {
            if (member.Kind is MemberKind.Rate or MemberKind.Flow && channel.From is { } from
                && from.Compartment == channel.To?.Compartment
                && timed[from.Compartment].Any(end => end.Equals(from) || end.IsGeneral))
            {
                findings.Report(Rules.RestartsClock, channel.Attribute.Location(), member.Name, from.Compartment.Name);
            }
        }
    }
}
