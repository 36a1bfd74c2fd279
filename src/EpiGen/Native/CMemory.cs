using System.Collections.Concurrent;

namespace EpiGen.Native;

/// <summary>Goes through a C caller's pointers, refusing null ones, and keeps the strings that C is given.</summary>
internal static unsafe class CMemory
{
    static readonly ConcurrentDictionary<string, nint> Lasting = [];

    [ThreadStatic]
    static byte[]? message;

    /// <summary>This thread's last message. It is pinned, and collected when the thread ends.</summary>
    public static nint Message => Marshal.UnsafeAddrOfPinnedArrayElement(message ??= Pinned(""), 0);

    public static void SetMessage(string text) => message = Pinned(text);

    public static ref T At<T>(nint pointer, string name)
        where T : unmanaged => ref *(T*)NotNull(pointer, name);

    public static string StringAt(nint pointer, string name) => Marshal.PtrToStringUTF8(NotNull(pointer, name))!;

    public static Span<double> NumbersAt(nint pointer, int count, string name) => count switch
    {
        < 0 => throw new ModelException(Text.Of($"The length of {name} is {count}, but must not be negative.")),
        0 => [],
        _ => new((double*)NotNull(pointer, name), count),
    };

    /// <summary>A C string that is never freed. Equal texts share one.</summary>
    public static nint Keep(string text) => Lasting.GetOrAdd(text, Marshal.StringToCoTaskMemUTF8);

    static nint NotNull(nint pointer, string name) =>
        pointer != 0 ? pointer : throw new ModelException($"The argument {name} is NULL.");

    static byte[] Pinned(string text)
    {
        byte[] bytes = GC.AllocateArray<byte>(System.Text.Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        System.Text.Encoding.UTF8.GetBytes(text, bytes);
        return bytes;
    }
}
