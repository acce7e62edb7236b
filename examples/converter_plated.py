"""The section forces in the converter's ring of walls and diaphragms, in kp and cm."""

from converter import plated as build


def main():
    forces = build().solve().resultants("T", 0, [0, 16, 45, 90], "upright").set_index("beta")
    print("Section forces of the ring, in Mp and Mp·cm")
    print(((forces[["N", "M1", "M2", "MT", "Q1", "Q2"]] / 1000).round(1) + 0.0).to_string())


if __name__ == "__main__":
    main()
