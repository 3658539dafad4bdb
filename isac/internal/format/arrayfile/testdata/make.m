% Writes octave.mat and letters*.mat, with the entries that make.py describes.
x = permute(reshape(0:23, 4, 3, 2), [3 2 1]) - 5;
z = x * (1 - 2i);
s.runs = {[], single(z), int32(x)};
save('-v7', 'octave.mat', 'z', 's');

% Octave overstates the size of p and q, and of all that holds them.
p = ['HH'; 'VV'];
q = ['H'; 'V'; 'X'];
c = {p, q, struct('p', p, 'z', z), z};
save('-v7', 'letters7.mat', 'p', 'c', 'q', 'z');
save('-v6', 'letters6.mat', 'p', 'c', 'q', 'z');
