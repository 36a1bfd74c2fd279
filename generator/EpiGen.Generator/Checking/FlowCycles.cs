using Microsoft.CodeAnalysis.Operations;

namespace EpiGen.Generator.Checking;

/// <summary>
/// Refuses flows that need their own present value through <c>Flow.Of</c>. A delay breaks such a circle.
/// </summary>
internal static class FlowCycles
{
    public static void Check(ModelGraph model, Findings findings)
    {
        HashSet<Member> done = [];
        List<Member> path = [];
        foreach (Member member in model.Members.Where(member => member.IsTransfer))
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

            // What a pulse moves is an input to the flows, whatever its amount is computed from.
            Term[] terms = [.. member.Channels.Select(channel => channel.Share)
                .Append(member.Kind == MemberKind.Pulse ? null : member.Body).OfType<Term>()];
            foreach (Expr use in Expr.Reachable(terms.Select(term => term.Value), node => node.Op != Op.Delayed)
                .Where(node => node.Op == Op.FlowOf))
            {
                if (path.IndexOf(use.Member) is >= 0 and int first)
                {
                    string circle = string.Join(" → ", path.Skip(first).Append(use.Member).Select(step => step.Name));
                    findings.Report(Rules.Circular, Find(terms, use, []) ?? member.Location, use.Member.Name, circle);
                }

                Visit(use.Member);
            }

            path.RemoveAt(path.Count - 1);
        }
    }

    static Location? Find(IEnumerable<Term> terms, Expr use, HashSet<IReadOnlyList<Term>> seen) => terms
        .Select(term => term.Value == use && term.Operation is IInvocationOperation { TargetMethod.Name: "Of" } call
            ? call.Syntax.GetLocation()
            : seen.Add(term.Parts) ? Find(term.Parts, use, seen) : null)
        .FirstOrDefault(location => location is not null);
}
