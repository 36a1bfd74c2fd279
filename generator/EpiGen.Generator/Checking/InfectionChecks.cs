namespace EpiGen.Generator.Checking;

/// <summary>Warns of new infections that nothing infected drives.</summary>
internal static class InfectionChecks
{
    public static void Run(ModelGraph model, Findings findings)
    {
        ILookup<bool, Channel> leaveInfected = model.Channels.Where(channel => channel.To is not null)
            .ToLookup(channel => channel.From?.Compartment.IsInfected == true);
        Channel[] infections = [.. leaveInfected[false].Where(each => each.From is not null && To(each).IsInfected)];
        HashSet<Member> laterStages = [.. leaveInfected[true].Select(To)];

        // A reservoir or a vector need not be marked, if the infected drive what enters it.
        HashSet<Member> carriers = [.. model.Members.Where(member => member.IsInfected)];
        HashSet<Member> driven = DrivenBy(carriers, model);
        carriers.UnionWith(leaveInfected[false].Where(IsDriven).Select(To).Except(infections.Select(From)));
        driven = DrivenBy(carriers, model);

        ILookup<Member, Member> spread = infections.Where(IsDriven).ToLookup(From, To);
        foreach (Channel infection in infections.Where(channel => channel.Member.Kind != MemberKind.Pulse))
        {
            // Beside a real infection, one that nothing drives is a spillover or a relapse.
            (Member from, Member to) = (From(infection), To(infection));
            bool isRelapse = spread.Count > 0 && laterStages.Contains(from);
            if (!isRelapse && !spread[from].Any(target => target == to || laterStages.Contains(to)))
            {
                findings.Report(
                    Rules.UndrivenInfection, infection.Attribute.Location(), infection.Member.Name, from.Name, to.Name);
            }
        }

        bool IsDriven(Channel channel) => driven.Contains(channel.Member);
    }

    static Member From(Channel channel) => channel.From!.Compartment;

    static Member To(Channel channel) => channel.To!.Compartment;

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
