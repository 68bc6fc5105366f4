"""The paper's own table. Nothing here is measured by this benchmark."""

# Ralph and Matsen, "Per-sample immunoglobulin germline inference from B cell receptor deep
# sequencing data": missing, spurious, correct and naive distance on their own full repertoires.
PAPER = {
    "low-shm": {
        "whole IMGT set": ("5.0 ± 0.0", "53.0 ± 2.4", "50.3 ± 0.7", "0.22 ± 0.02"),
        "IgDiscover": ("3.7 ± 0.2", "3.4 ± 0.3", "51.6 ± 0.6", "0.36 ± 0.08"),
        "TIgGER": ("2.7 ± 0.3", "0.4 ± 0.2", "52.6 ± 0.6", "0.42 ± 0.07"),
        "partis": ("2.4 ± 0.4", "1.3 ± 0.3", "52.9 ± 0.9", "0.08 ± 0.02"),
    },
    "high-shm": {
        "whole IMGT set": ("5.0 ± 0.0", "80.3 ± 3.5", "51.5 ± 1.0", "0.31 ± 0.02"),
        "TIgGER": ("7.8 ± 0.4", "0.0 ± 0.0", "48.7 ± 0.9", "1.78 ± 0.36"),
        "partis": ("9.3 ± 0.7", "2.9 ± 0.3", "47.2 ± 0.7", "0.27 ± 0.03"),
    },
}
