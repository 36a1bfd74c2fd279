namespace EpiGen.Collocation;

/// <summary>A channel from the exit of one history, by its place among them, into the feed of a later one.</summary>
internal record struct Relay(int History, int Exit, int Channel, int Feed, double Share = 0);

/// <summary>
/// Plain iteration takes a pass for each wait in a chain, unless a change in an exit is passed on at once. That only
/// speeds it up, and vanishes as it settles, so the share that is passed on need not be exact.
/// </summary>
internal sealed class Relays(RunState state)
{
    readonly List<Relay> relays = [];
    int[] places = [];

    /// <summary>In the order of their sources.</summary>
    public ReadOnlySpan<Relay> All => relays.Span();

    public void Find()
    {
        relays.Clear();
        ReadOnlySpan<KeptHistory> histories = state.Histories.Stepped;
        Span<int> placeOf = Buffers.Cleared(ref places, state.Size);
        placeOf.Fill(-1);
        for (int place = 0; place < histories.Length; place++)
        {
            if (histories[place] is SurvivorHistory survivors)
            {
                placeOf[survivors.Compartment] = place;
            }
        }

        foreach (ref readonly Channel channel in state.Layout.Channels.Span())
        {
            if (channel is { Source: >= 0, From: >= 0, To: >= 0 } && placeOf[channel.From] is >= 0 and int from
                && placeOf[channel.To] > from && histories[from].Slots.Contains(channel.Source))
            {
                relays.Add(new(from, channel.Source, channel.Slot, histories[placeOf[channel.To]].FeedSlot));
            }
        }

        relays.Sort(static (left, right) => left.History - right.History);
    }

    /// <summary>Takes the shares at the start of a step.</summary>
    public void Prepare()
    {
        ReadOnlySpan<double> point = state.Point;
        foreach (ref Relay relay in relays.Span())
        {
            relay.Share = point[relay.Channel] / point[relay.Exit] is > 0 and double share ? Math.Min(share, 1) : 0;
        }
    }
}
