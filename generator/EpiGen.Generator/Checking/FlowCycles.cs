namespace EpiGen.Generator.Checking;

/// <summary>
/// Refuses flows that need their own present value through <c>Flow.Of</c>. A delay breaks such a circle.
/// </summary>
internal static class FlowCycles
{
    public static void Check(ModelGraph model, Findings findings)
    {
        // Only the terms that lead to a Flow.Of are walked for each member.
        Dictionary<Expr, bool> leads = model.Nodes()
            .Fold<bool>((node, args) => node.Op == Op.FlowOf || (node.Op != Op.Delayed && args.Contains(true)));
        Walks.DepthFirst(model.Transfers, new HashSet<Member>().Add, UsedAtEnd);

        IEnumerable<Member> UsedAtEnd(List<Member> path)
        {
            Term[] terms = [.. TermsOf(path[^1])];
            List<Expr> reached = Walks.Reachable(terms.Select(term => term.Value), node => leads[node]);
            foreach (Expr use in reached.Where(node => node.Op == Op.FlowOf))
            {
                if (path.IndexOf(use.Member) is >= 0 and int first)
                {
                    IEnumerable<string> circle = path.Skip(first).Append(use.Member).Select(step => step.Name);
                    findings.Report(Refusal.Circular(Find(terms, use) ?? path[^1].Location, circle));
                }

                yield return use.Member;
            }
        }
    }

    // What a pulse moves is an input to the flows, whatever its amount is computed from.
    static IEnumerable<Term> TermsOf(Member member) => member.Channels.Select(channel => channel.Share)
        .Append(member.Kind == MemberKind.Pulse ? null : member.Body).OfType<Term>();

    static Location? Find(Term[] terms, Expr use) => Terms.Reachable(terms)
        .Find(term => term.Value == use && term.Operation is IInvocationOperation { TargetMethod.Name: "Of" })
        ?.Operation!.Syntax.GetLocation();
}
