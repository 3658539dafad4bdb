% Writes octave.mat, with the entries that make.py describes.
x = permute(reshape(0:23, 4, 3, 2), [3 2 1]) - 5;
z = x * (1 - 2i);
s.runs = {[], single(z), int32(x)};
save('-v7', 'octave.mat', 'z', 's');
