namespace EpiGen.Generator.Checking;

/// <summary>Warns of new infections that nothing infected drives.</summary>
internal static class InfectionChecks
{
    sealed record Arrow(Member Member, Channel Channel, Member? From, Member To);

    public static void Run(ModelGraph model, Findings findings)
    {
        Arrow[] arrows =
        [
            .. model.Members.SelectMany(member => member.Channels.Where(channel => channel.To is not null)
                .Select(channel => new Arrow(member, channel, channel.From?.Compartment, channel.To!.Compartment))),
        ];
        Arrow[] infections = [.. arrows.Where(arrow => arrow is { From.IsInfected: false, To.IsInfected: true })];
        HashSet<Member> laterStages =
            [.. arrows.Where(arrow => arrow.From?.IsInfected == true).Select(arrow => arrow.To)];

        // A reservoir or a vector need not be marked, if the infected drive what enters it.
        HashSet<Member> carriers = [.. model.Members.Where(member => member.IsInfected)];
        HashSet<Member> driven = DrivenBy(carriers, model);
        carriers.UnionWith(arrows.Where(arrow => arrow.From?.IsInfected != true && driven.Contains(arrow.Member))
            .Select(arrow => arrow.To).Except(infections.Select(arrow => arrow.From!)));
        driven = DrivenBy(carriers, model);

        ILookup<Member, Member> spread = infections.Where(arrow => driven.Contains(arrow.Member))
            .ToLookup(arrow => arrow.From!, arrow => arrow.To);
        foreach (Arrow arrow in infections.Where(arrow => arrow.Member.Kind != MemberKind.Pulse))
        {
            // Beside a real infection, one that nothing drives is a spillover or a relapse.
            bool isRelapse = spread.Count > 0 && laterStages.Contains(arrow.From!);
            if (!isRelapse && !spread[arrow.From!].Any(target => target == arrow.To || laterStages.Contains(arrow.To)))
            {
                findings.Report(Rules.UndrivenInfection, arrow.Channel.Attribute.Location(),
                    arrow.Member.Name, arrow.From!.Name, arrow.To.Name);
            }
        }
    }

    // Carriers in a denominator only count towards the population.
    static HashSet<Member> DrivenBy(HashSet<Member> carriers, ModelGraph model)
    {
        Dictionary<Expr, bool> isDriven = model.Nodes().Fold<bool>((node, args) => node.Op switch
        {
            Op.Compartment => carriers.Contains(node.Member),
            Op.FlowOf => true,
            Op.Divide when node[0].Number is null => args[0],
            _ => args.Contains(true),
        });
        return [.. model.Members.Where(member => member.Roots().Any(root => isDriven[root.Value]))];
    }
}
