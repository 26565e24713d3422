using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Catalog.Domain.Masks;

namespace Catalog.Domain.Clouds;

/// <summary>
/// Finds the 8-connected groups of cloud pixels in one pass over the runs. Only the groups that reach the row in hand are
/// kept, and their slots are reused, so working memory follows the mask's width and not its area.
/// </summary>
internal sealed class CloudLabeller
{
    /// <summary>Over thirty times the clouds of the busiest real masks.</summary>
    public const int MaxClouds = 2_000_000;

    private readonly int _minPixels;
    private readonly Group[] _groups;
    private readonly int[] _freeSlots;
    private readonly int[] _absorbed;
    private readonly List<Cloud> _clouds = [];
    private readonly Dictionary<long, int> _cloudByCentre = [];
    private int _freeCount;
    private int _absorbedCount;

    private CloudLabeller(int width, int minPixels)
    {
        _minPixels = minPixels;
        _groups = new Group[width + 2];
        _absorbed = new int[width + 2];
        _freeSlots = new int[width + 2];
        for (; _freeCount < _freeSlots.Length; _freeCount++)
        {
            _freeSlots[_freeCount] = _freeCount;
        }
    }

    /// <summary>The clouds of at least <paramref name="minPixels"/>. Those that share a centre, as rings can, are one.</summary>
    public static Cloud[] Find(RunMask mask, int minPixels)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Max(mask.Width, mask.Height), Cloud.MaxSide);
        var labeller = new CloudLabeller(mask.Width, minPixels);
        Piece[] above = new Piece[(mask.Width / 2) + 1], current = new Piece[above.Length];
        var aboveCount = 0;
        for (var y = 0; y <= mask.Height; y++)
        {
            var count = labeller.AddRow(y < mask.Height ? mask.Row(y) : [], y, above.AsSpan(0, aboveCount), current);
            (above, current, aboveCount) = (current, above, count);
        }

        return [.. labeller._clouds];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AddRow(ReadOnlySpan<Run> row, int y, ReadOnlySpan<Piece> above, Span<Piece> pieces)
    {
        var (count, first) = (0, 0);
        foreach (var run in row)
        {
            if (run.Class != PixelClass.Cloud)
            {
                continue;
            }

            // Ends are exclusive, so these comparisons also join pieces that only meet at a corner.
            while (first < above.Length && above[first].End < run.Start)
            {
                first++;
            }

            var slot = -1;
            for (var i = first; i < above.Length && above[i].Start <= run.End; i++)
            {
                slot = slot < 0 ? Root(above[i].Slot) : Join(slot, Root(above[i].Slot));
            }

            if (slot < 0)
            {
                slot = _freeSlots[--_freeCount];
                _groups[slot] = new Group { Parent = slot };
            }

            ref var group = ref _groups[slot];
            group.Pixels += run.Length;
            group.TwiceSumX += (long)run.Length * (run.Start + run.End);
            group.TwiceSumY += (long)run.Length * ((2 * y) + 1);
            group.LastRow = y;
            pieces[count++] = new Piece { Start = run.Start, End = run.End, Slot = slot };
        }

        Retire(above, pieces[..count], y);
        return count;
    }

    /// <summary>Frees the slots of groups that were absorbed in this row, and of those that did not reach it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Retire(ReadOnlySpan<Piece> above, Span<Piece> pieces, int y)
    {
        foreach (var piece in above)
        {
            ref var group = ref _groups[piece.Slot];
            if (group.LastRow < y && group.Parent == piece.Slot)
            {
                Finish(group);
                group.LastRow = y;
                _freeSlots[_freeCount++] = piece.Slot;
            }
        }

        if (_absorbedCount > 0)
        {
            foreach (ref var piece in pieces)
            {
                piece.Slot = Root(piece.Slot);
            }
        }

        while (_absorbedCount > 0)
        {
            _freeSlots[_freeCount++] = _absorbed[--_absorbedCount];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Root(int slot)
    {
        while (_groups[slot].Parent is var parent && parent != slot)
        {
            slot = _groups[slot].Parent = _groups[parent].Parent;
        }

        return slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Join(int kept, int other)
    {
        if (kept != other)
        {
            ref var group = ref _groups[kept];
            ref var absorbed = ref _groups[other];
            group.Pixels += absorbed.Pixels;
            group.TwiceSumX += absorbed.TwiceSumX;
            group.TwiceSumY += absorbed.TwiceSumY;
            absorbed.Parent = kept;
            _absorbed[_absorbedCount++] = other;
        }

        return kept;
    }

    private void Finish(in Group group)
    {
        if (group.Pixels < _minPixels)
        {
            return;
        }

        var x = (int)(((group.TwiceSumX * (Cloud.Unit / 2)) + (group.Pixels / 2)) / group.Pixels);
        var y = (int)(((group.TwiceSumY * (Cloud.Unit / 2)) + (group.Pixels / 2)) / group.Pixels);

        // An odd multiplier keeps keys distinct, and spreads the centres of a regular grid over the hash table.
        var key = unchecked((((long)x << 32) | (uint)y) * 0x2545F4914F6CDD1D);
        ref var index = ref CollectionsMarshal.GetValueRefOrAddDefault(_cloudByCentre, key, out var isShared);
        if (isShared)
        {
            _clouds[index] = new Cloud(x, y, _clouds[index].Pixels + group.Pixels);
            return;
        }

        index = _clouds.Count < MaxClouds ? _clouds.Count : throw TooManyClouds();
        _clouds.Add(new Cloud(x, y, group.Pixels));
    }

    private static InputException TooManyClouds() => new(
        "mask",
        $"The mask has more than {MaxClouds:N0} separate clouds, which is the limit. "
        + "If they are specks of noise, set min_object_pixels for the collection.");

    /// <summary>A run of cloud, with the slot of its group.</summary>
    private struct Piece
    {
        public int Start;
        public int End;
        public int Slot;
    }

    private struct Group
    {
        public long Pixels;
        public long TwiceSumX;
        public long TwiceSumY;
        public int Parent;
        public int LastRow;
    }
}
