using System.Runtime.ExceptionServices;

namespace EpiGen.Ensembles;

/// <summary>Lets threads act in the order of their tickets, until one of them fails.</summary>
internal sealed class Turns
{
    /// <summary>A thread spins before it sleeps, as a batch in lanes takes less time than waking does.</summary>
    const int Spins = 2000;

    readonly object gate = new();
    int lastTicket = -1, sleepers;
    volatile int turn;
    volatile ExceptionDispatchInfo? failure;

    /// <summary>The first failure, which ends all waiting.</summary>
    public ExceptionDispatchInfo? Failure => failure;

    /// <summary>The next ticket, counted from 0.</summary>
    public int Take() => Interlocked.Increment(ref lastTicket);

    public bool IsDue(int ticket) => turn == ticket;

    /// <summary>Waits until a ticket is due. False after a failure.</summary>
    public bool Await(int ticket)
    {
        for (int spin = 0; spin < Spins && turn != ticket && failure is null; spin++)
        {
            Thread.SpinWait(1);
        }

        if (turn != ticket)
        {
            lock (gate)
            {
                Interlocked.Increment(ref sleepers);
                while (turn != ticket && failure is null)
                {
                    Monitor.Wait(gate);
                }

                Interlocked.Decrement(ref sleepers);
            }
        }

        return failure is null;
    }

    /// <summary>Ends the current turn.</summary>
    public void Pass()
    {
        Interlocked.Increment(ref turn);
        Wake();
    }

    public void Fail(Exception thrown)
    {
        Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(thrown), null);
        Wake();
    }

    void Wake()
    {
        if (Volatile.Read(ref sleepers) > 0)
        {
            lock (gate)
            {
                Monitor.PulseAll(gate);
            }
        }
    }
}
