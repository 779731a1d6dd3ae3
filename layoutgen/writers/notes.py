"""Words that several formats share. They are ASCII, which every format can carry."""

from layoutgen.artwork.artwork import Artwork


def stack_up(artwork: Artwork) -> str:
    stack = artwork.stack
    copper = f"{stack.copper * 1000:g} um copper" if stack.copper else "thin, perfect copper"
    return (
        f"2 x {stack.base.thickness:.6g} mm {artwork.order.material} (er {stack.base.er:g}, "
        f"loss tangent {stack.base.loss_tangent:g}), {copper}, "
        f"planes {stack.spacing:.6g} mm apart"
    )
