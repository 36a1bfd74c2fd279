namespace EpiGen.Generator.Graph;

/// <summary>Walks expressions as they were written.</summary>
internal static class Terms
{
    /// <summary>A member's body, shares and times.</summary>
    public static IEnumerable<Term> Roots(this Member member) =>
        member.Channels.SelectMany(channel => new[] { channel.Share, channel.Times }).Prepend(member.Body)
            .OfType<Term>();

    /// <summary>Every term under the roots, parts first. A helper that several calls share comes once.</summary>
    public static List<Term> Reachable(IEnumerable<Term> roots)
    {
        List<Term> found = [];
        HashSet<IReadOnlyList<Term>> seen = [];
        Visit(roots);
        return found;

        void Visit(IEnumerable<Term> terms)
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            foreach (Term term in terms.Where(term => seen.Add(term.Parts)))
            {
                Visit(term.Parts);
                found.Add(term);
            }
        }
    }
}
