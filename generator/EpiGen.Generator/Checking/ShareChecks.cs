namespace EpiGen.Generator.Checking;

/// <summary>Refuses shares that cannot sum to 1 whatever the parameters are.</summary>
internal static class ShareChecks
{
    // Shares that are typed with a few decimals, such as thirds, still count as summing to 1.
    const double Rounding = 1e-6;

    public static void Run(ModelGraph model, TermRanges ranges, Findings findings)
    {
        foreach (Channel[] split in model.Members.SelectMany(member => member.Splits))
        {
            if (Fault(split, ranges) is var (channel, why))
            {
                findings.Report(Rules.SharesCannotSum, channel.Attribute.Location("Share"), channel.Member.Name,
                    FormattableString.Invariant(why));
            }
        }
    }

    static (Channel At, FormattableString Why)? Fault(Channel[] split, TermRanges ranges)
    {
        Channel[] named = [.. split.Where(channel => channel.Share is not null)];
        Interval total = new(0, 0);
        foreach (Channel channel in named)
        {
            Interval share = ranges[channel.Share!];
            if (share.High < -Rounding || share.Low > 1 + Rounding)
            {
                return (channel,
                    $"'{channel.ShareName}' is never between 0 and 1. A share is a fraction, not a percentage.");
            }

            // An end that may be missing counts for nothing, and one over a further axis counts many times.
            bool isOnce = channel.Exists.Number == 1 && !channel.FansOut;
            total += isOnce ? new(Math.Max(share.Low, 0), share.High) : Interval.NotNegative;
        }

        return total.Low > 1 + Rounding ? (named[^1], $"they come to at least {total.Low:G6}. Make one smaller.")
            : named.Length == split.Length && total.High < 1 - Rounding
                ? (named[^1],
                    $"they come to at most {total.High:G6}. Leave out one Share, so that its end takes the rest.")
            : null;
    }
}
