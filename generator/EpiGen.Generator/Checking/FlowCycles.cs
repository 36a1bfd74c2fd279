namespace EpiGen.Generator.Checking;

/// <summary>
/// Refuses flows that need their own present value through <c>Flow.Of</c>. A delay breaks such a circle.
/// </summary>
internal static class FlowCycles
{
    public static void Check(ModelGraph model, Findings findings)
    {
        // Only the terms that lead to a Flow.Of are walked for each member.
        HashSet<Expr> leading = [];
        foreach (Expr node in Expr.Reachable(model.Members.SelectMany(TermsOf).Select(term => term.Value)))
        {
            if (node.Op == Op.FlowOf || (node.Op != Op.Delayed && node.Args.Any(leading.Contains)))
            {
                leading.Add(node);
            }
        }

        HashSet<Member> done = [];
        List<Member> path = [];
        foreach (Member member in model.Transfers)
        {
            Visit(member);
        }

        void Visit(Member member)
        {
            if (!done.Add(member))
            {
                return;
            }

            path.Add(member);
            Term[] terms = [.. TermsOf(member)];
            List<Expr> reached = Expr.Reachable(terms.Select(term => term.Value), leading.Contains);
            foreach (Expr use in reached.Where(node => node.Op == Op.FlowOf))
            {
                if (path.IndexOf(use.Member) is >= 0 and int first)
                {
                    IEnumerable<string> circle = path.Skip(first).Append(use.Member).Select(step => step.Name);
                    findings.Report(Refusal.Circular(Find(terms, use, []) ?? member.Location, circle));
                }

                Visit(use.Member);
            }

            path.RemoveAt(path.Count - 1);
        }
    }

    // What a pulse moves is an input to the flows, whatever its amount is computed from.
    static IEnumerable<Term> TermsOf(Member member) => member.Channels.Select(channel => channel.Share)
        .Append(member.Kind == MemberKind.Pulse ? null : member.Body).OfType<Term>();

    static Location? Find(IEnumerable<Term> terms, Expr use, HashSet<IReadOnlyList<Term>> seen) => terms
        .Select(term => term.Value == use && term.Operation is IInvocationOperation { TargetMethod.Name: "Of" } call
            ? call.Syntax.GetLocation()
            : seen.Add(term.Parts) ? Find(term.Parts, use, seen) : null)
        .FirstOrDefault(location => location is not null);
}
